# A steady north-east monsoon round Taiwan, on the built-in depths. The wind is idealised.
# `wavecast check taiwan.yaml` shows every setting, with the defaults.

time:
  start: 2024-01-10 00:00       # UTC
  duration: 2d                  # or `end`

grid:
  depth: builtin                # or a file, or a number for a flat bottom
  lon: [116, 126]               # first and last point
  lat: [19, 28]
  resolution: 0.25              # degrees

physics:
  package: wam4                 # or wam3, alves-banner

wind: {speed: 15, direction: 45}  # m/s at 10 m, and where it comes from; or a netCDF or CSV file

output:                         # goes to out/taiwan, beside this file
  fields: {every: 3h, variables: [hs, tp, tm02, dm]}
  points:
    every: 1h
    stations:
      - {name: strait, lon: 119.75, lat: 24.25}
      - {name: hualien, lon: 122.0, lat: 24.0}
