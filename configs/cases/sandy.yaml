# Hurricane Sandy on a 0.2° grid, under NARR winds. It starts from calm: score from 28 October.
time: {start: 2012-10-27 00:00, end: 2012-10-31 00:00}
grid: {depth: ../../../shared/cases/sandy/depth.nc}
spectrum: {frequencies: 29, lowest: 0.035, ratio: 1.1, directions: 24}
wind: ../../../shared/cases/sandy/wind.nc
output:
  fields: {every: 6h}
  points: {stations: ../../../shared/cases/sandy/observed.csv}
