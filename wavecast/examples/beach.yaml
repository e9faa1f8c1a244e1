# Swell shoaling, refracting and breaking on a plane beach.

time: {start: 2024-01-01, duration: 20min}   # long enough to become steady

grid:
  depth: beach_depth.csv        # columns x,depth; the beach is uniform along y
  resolution: 10                # metres

physics:
  package: none                 # no wind, so only the two terms below
  friction: {coefficient: 0.038}
  breaking: {alpha: 1.0, gamma: 0.73}

boundary:
  west: {hs: 2, tp: 10, direction: 240, spread: 20}

output:
  fields: {every: 10min, variables: [hs, tm01, dm, dspr, dpt]}
