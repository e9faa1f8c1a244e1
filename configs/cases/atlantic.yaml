# The speed benchmark: Lalbeharry's outer Atlantic grid under a synthetic winter cyclone.
time: {start: 2000-01-19 00:00, duration: 24h, step: 15min}
grid: {depth: ../../../shared/cases/atlantic/depth.nc}
spectrum: {frequencies: 25, lowest: 0.042, ratio: 1.1, directions: 24}
physics: {package: wam4}
numerics: {propagation: upwind}
wind: ../../../shared/cases/atlantic/wind.nc
output:
  fields: {every: 24h}
