# A design study on a barred beach: the steady sea for each row of beach_conditions.csv.
# Each gets a folder, and conditions.csv gathers the results at the stations.
time: stationary
conditions: beach_conditions.csv

grid: {depth: beach_depth.csv, resolution: 5}     # a profile, which goes on above the water line
spectrum: {frequencies: 36, directions: 36}
physics: {package: none, friction: madsen, breaking: on, triads: on}
boundary:
  west: {spread: 20}                              # the table gives hs, tp and direction

output:
  fields: {variables: [hs, tm01, dm, dpt, qb, ubot, setup]}
  points:
    variables: [qb, setup]
    stations: [{name: bar, x: 900}, {name: toe, x: 1150}]
