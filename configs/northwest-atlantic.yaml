# The two grids of Lalbeharry's comparison of WAM, WAVEWATCH III and SWAN, on the built-in depths.
time: {start: 2000-01-19 00:00, duration: 2d}
grid: {depth: builtin, lon: [-80, -15], lat: [25, 70], resolution: 0.5}
spectrum: {frequencies: 25, lowest: 0.042, ratio: 1.1, directions: 24}
physics:
  package: wam4
  friction: {coefficient: 0.067}

# A stand-in, so that this runs as it is. For the real storm: --set wind=era5_200001.nc
wind: {speed: 18, direction: 250}

output:
  fields: {every: 3h}
nests:
  - name: shelf
    grid: {depth: builtin, lon: [-62, -47], lat: [42, 48], resolution: 0.1}
