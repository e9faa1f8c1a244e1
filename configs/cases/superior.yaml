# Lake Superior in October 2012, under the wind of NDBC buoy 45004. Score from 2 October.
time: {start: 2012-09-30 23:50, end: 2012-10-31 23:50}
grid: {depth: ../../../shared/cases/superior/depth.nc}
spectrum: {frequencies: 29, lowest: 0.06, ratio: 1.1, directions: 24}
wind: ../../../shared/cases/superior/wind.csv
output:
  fields: {every: 24h}
  points: {stations: ../../../shared/cases/superior/observed.csv}
