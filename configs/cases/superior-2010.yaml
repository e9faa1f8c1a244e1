# Lake Superior in September and October 2010, under the wind of NDBC buoy 45004. Score from day 2.
time: {start: 2010-08-31 23:50, end: 2010-10-31 23:50}
grid: {depth: ../../../shared/cases/superior/depth.nc}
spectrum: {frequencies: 29, lowest: 0.06, ratio: 1.1, directions: 24}
wind: ../../../shared/cases/superior/wind_2010.csv
output:
  fields: {every: 24h}
  points: {stations: ../../../shared/cases/superior/observed_2010.csv}
