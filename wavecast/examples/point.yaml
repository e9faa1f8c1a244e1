# Waves growing under a steady wind in a uniform sea: the quickest way to try out physics.

time: {start: 2024-01-01, duration: 3d}
grid: {depth: 5000}             # a depth and no axes: one point, which is also the only station
spectrum: {frequencies: 36, lowest: 0.035, ratio: 1.1, directions: 24}

physics:
  package: alves-banner
  whitecapping: {C_ds: 5e-4, B_r: 2e-3, p0: 4, m: 0.3, n: 1}

wind: {speed: 15, direction: 270}

output:
  points: {every: 1h, source_terms: true}
