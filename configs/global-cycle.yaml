# Chen's daily global forecast with WAM cycle 4, on the built-in depths: `wavecast cycle` runs it.
cycle: {every: 24h, hindcast: 24h, forecast: 72h, keep: 14}
time: {step: 20min}
grid: {depth: builtin, lon: [0, 357.5], lat: [-67.5, 77.5], resolution: 2.5}
spectrum: {frequencies: 25, lowest: 0.042, ratio: 1.1, directions: 12}
physics: {package: wam4}
numerics: {propagation: upwind}

# A stand-in, so that this runs as it is. For real forecasts, give the winds' files:
#   wind:
#     file: analysis/*.nc
#     forecast: gfs/{cycle:%Y%m%d%H}/*.nc
wind: {speed: 10, direction: 270}

output:
  fields: {every: 3h}
