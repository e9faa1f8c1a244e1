# Alves–Banner whitecapping, fitted to buoys on Lake Superior in 2010 and 2016 and in Hurricane
# Sandy, and on nothing else. docs/calibration.md has the command, and docs/validation.md the scores.

# Paste this block into any config.
physics:
  package: alves-banner
  whitecapping: {C_ds: 0.0038742, B_r: 0.00020499, p0: 1.8227, m: 1.2304, n: 1.6393}

# A stand-in, so that this runs as it is: the monsoon that Lee et al. studied, idealised.
time: {start: 2004-12-08 00:00, duration: 2d}
grid: {depth: builtin, lon: [116, 126], lat: [19, 28], resolution: 0.25}
wind: {speed: 15, direction: 45}
output:
  fields: {every: 3h}
  points:
    stations:
      - {name: hualien, lon: 122.0, lat: 24.0}
