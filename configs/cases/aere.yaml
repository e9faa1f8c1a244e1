# Typhoon Aere from JMA's best track, with a 0.05° nest round Taiwan. Score 22 to 25 August.
time: {start: 2004-08-20 00:00, end: 2004-08-26 00:00}
grid: {depth: ../../../shared/cases/aere/depth.nc}
spectrum: {frequencies: 29, lowest: 0.035, ratio: 1.1, directions: 24}
wind: {track: ../../../shared/cases/aere/jma_0417.txt}
output:
  fields: {every: 6h}
  points: {stations: ../../../shared/cases/aere/observed.csv}
nests:
  - name: taiwan
    grid: {depth: ../../../shared/cases/aere/depth_nest.nc}
