# An idealised typhoon passing north of Taiwan, on the built-in depths. It is no real storm.
# For a real one, name its ATCF, HURDAT2, IBTrACS or JMA file as the track.

time: {start: 2024-08-01 00:00, duration: 3d}

grid:
  depth: builtin
  lon: [116, 134]
  lat: [17, 30]
  resolution: 0.25

wind:
  track: typhoon_track.csv
  background: {speed: 5, direction: 135}   # or a file, such as ERA5

output:
  fields: {every: 3h, variables: [hs, tp, tm02, dm, wspd, wdir]}
  points:
    stations:
      - {name: suao, lon: 122.0, lat: 24.6}
      - {name: strait, lon: 119.75, lat: 24.25}
