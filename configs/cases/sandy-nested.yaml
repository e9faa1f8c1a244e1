# Hurricane Sandy, with a 0.04° nest in the New York Bight that holds buoys 44025 and 44065.
time: {start: 2012-10-27 00:00, end: 2012-10-31 00:00}
grid: {depth: ../../../shared/cases/sandy/depth.nc}
spectrum: {frequencies: 29, lowest: 0.035, ratio: 1.1, directions: 24}
wind: ../../../shared/cases/sandy/wind.nc
output:
  fields: {every: 6h}
  points: {stations: ../../../shared/cases/sandy/observed.csv}
nests:
  - name: bight
    grid: {depth: ../../../shared/cases/sandy/depth_nest.nc}
