# ../superior-2016.yaml on an eighth of the points, to fit physics on.
time: {start: 2016-08-31 23:50, end: 2016-10-31 23:50}
grid: {depth: ../../../../shared/cases/superior/depth.nc, resolution: [0.325, 0.25]}
spectrum: {frequencies: 29, lowest: 0.06, ratio: 1.1, directions: 24}
numerics: {refraction: off}
wind: ../../../../shared/cases/superior/wind_2016.csv
output:
  fields: off
  points: {stations: ../../../../shared/cases/superior/observed_2016.csv}
