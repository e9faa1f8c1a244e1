# The ray model at the Venice tower, in a scirocco. It gives spectra at the stations, and no maps.
# A second run with other winds or boundary waves reuses the rays in out/rays/rays.nc.
time: {start: 2024-01-10, duration: 2d}
grid: {depth: builtin, lon: [12, 17], lat: [42, 46], resolution: 0.1}
spectrum: {frequencies: 27, lowest: 0.05, ratio: 1.1, directions: 36}
numerics: {solver: rays}

wind: {speed: 16, direction: 135}
boundary:
  east: {hs: 2, tp: 9, direction: 125, spread: 20}

output:
  points:
    variables: [hmax]
    stations:
      - {name: tower, lon: 12.51, lat: 45.31}
      - {name: ancona, lon: 13.72, lat: 43.82}
