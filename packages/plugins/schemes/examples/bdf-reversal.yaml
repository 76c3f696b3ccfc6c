# A nearly undamped spin reverses as it makes 126 turns. It crosses the equator at 209.71 ps (+- 0.02%),
# which the scheme bdf reaches at order 4 in under 40 000 steps.
mesh: {box: [10 nm, 10 nm, 10 nm], cells: [1, 1, 1]}
materials:
  all: {Ms: 800 kA/m, A: 13 pJ/m, alpha: 0.01}
physics: {strayField: false}
initial: {m: [0, 0.05, 1]}
solver: {scheme: bdf, tolerance: 1e-9, countIterations: true}
stages:
  - run: {duration: 450 ps, every: 5 ps}
    field: [0, 0, -10 T]
