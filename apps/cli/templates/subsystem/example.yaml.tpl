# A short delay acts as the Gilbert damping gamma K tau/Ms = 0.01, so mz ends at tanh(0.8) = 0.664.
plugins: [../dist/index.js]
mesh: {box: [4 nm, 3 nm, 2 nm], cells: [1, 1, 1]}
materials:
  all: {Ms: 800 kA/m, A: 13 pJ/m, alpha: 0, gamma: 1.6e11, afterEffect: 1 MJ/m^3, afterEffectTime: 50 fs}
physics: {strayField: false}
initial: {m: [1, 0, 0]}
stages:
  - run: {duration: 500 ps}
    field: [0, 0, 1 T]
