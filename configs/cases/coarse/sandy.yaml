# ../sandy.yaml on a quarter of the points, to fit physics on.
time: {start: 2012-10-27 00:00, end: 2012-10-31 00:00}
grid: {depth: ../../../../shared/cases/sandy/depth.nc, resolution: 0.4}
spectrum: {frequencies: 29, lowest: 0.035, ratio: 1.1, directions: 24}
wind: ../../../../shared/cases/sandy/wind.nc
output:
  fields: off
  points: {stations: ../../../../shared/cases/sandy/observed.csv}
