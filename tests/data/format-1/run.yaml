# The run that wrote the files beside this one. Every later version must read them: never remake them.
time: {start: 2020-01-01, duration: 1h}
grid: {depth: 20, x: [0, 6000], y: [0, 6000], resolution: 3000}
spectrum: {frequencies: 10, lowest: 0.1, ratio: 1.2, directions: 8}
physics: {package: wam4}
wind: {speed: 15, direction: 250}
output:
  restart: on
  boundary: {every: 20min}
nests:
  - name: n
    grid: {depth: 20, x: [2000, 4000], y: [2000, 4000], resolution: 1000}
