# Swell running into an idealised tidal inlet, along its channel, through one tide.
# The ebb steepens the waves over the bar, and the flats behind it dry at low water.
time: {start: 2024-01-01, duration: 12h, step: 10min}
grid: {depth: inlet_depth.csv, resolution: 25}
numerics: {solver: implicit}
physics: {package: westhuysen, friction: {coefficient: 0.038}}

wind: {speed: 8, direction: 270}
boundary:
  west: {hs: 1.5, tp: 9, direction: 270, spread: 15}
water_level: inlet_tide.csv       # time,level
current: inlet_current.csv        # time,x,u

output:
  fields: {every: 30min, variables: [hs, tm01, tm01_abs, dpt, qb]}
  points:
    every: 30min
    stations: [{name: bar, x: 2000}, {name: throat, x: 3000}, {name: flats, x: 4800}]
