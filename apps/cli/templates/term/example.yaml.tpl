# A field along the hard axis turns m to mz = (Ms B/(4 K4))^(1/3) = 0.5.
plugins: [../dist/index.js]
mesh: {box: [4 nm, 3 nm, 2 nm], cells: [1, 1, 1]}
materials:
  all: {Ms: 800 kA/m, A: 13 pJ/m, K4: 160 kJ/m^3, K4Axis: [0, 0, 1]}
physics: {strayField: false}
initial: {m: [1, 0, 0]}
stages:
  - relax: {}
    field: [0, 0, 100 mT]
