# The steady sea in a harbour behind two breakwaters, with diffraction round their heads.
time: stationary
grid: {depth: 10, x: [0, 900], y: [0, 900], resolution: 15}
spectrum: {frequencies: 20, lowest: 0.06, directions: 36}
physics: {package: none, breaking: on}
numerics: {diffraction: on}

structures:
  - {name: north mole, line: [[300, 900], [300, 520], [360, 480]]}
  - {name: low reef, line: [[300, 0], [300, 330]], transmission: 0.3}

boundary:
  west: &sea {hs: 2, tp: 9, direction: 260, spread: 15}
  south: *sea

output:
  points: {stations: [{name: entrance, x: 330, y: 400}, {name: berth, x: 600, y: 750}]}
