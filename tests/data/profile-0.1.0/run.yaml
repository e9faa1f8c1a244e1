time: {start: 2020-01-01, duration: 10min}
grid: {depth: beach.csv, resolution: 100}
spectrum: {frequencies: 12, lowest: 0.07, ratio: 1.15, directions: 12}
wind: {speed: 10, direction: 270}
boundary: {west: {hs: 1, tp: 8, direction: 270, spread: 30}}
output: {fields: {every: 10min}, restart: {every: 10min}}
