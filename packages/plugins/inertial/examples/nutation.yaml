# Precession at 24.294 GHz and nutation, the other way round, at 183.449 GHz (+- 0.1%).
mesh: {box: [2 nm, 2 nm, 2 nm], cells: [1, 1, 1]}
materials:
  all: {Ms: 800 kA/m, A: 13 pJ/m, alpha: 0, inertia: 1 ps}
physics: {strayField: false, inertial: {}}
initial: {m: [0.01, 0, 1]}
stages:
  - run: {duration: 400 ps, every: 0.2 ps}
    field: [0, 0, 1 T]
