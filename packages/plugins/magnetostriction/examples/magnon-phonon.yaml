# The precession hands its energy to a shear wave and takes it back: the tilt falls below 5e-4 at 0.760 ns (+- 1%)
# and is back at 0.0100 (+- 2%) at 1.52 ns.
mesh: {box: [1 nm, 1 nm, 20 nm], cells: [1, 1, 20]}
materials:
  all: {Ms: 1.5 MA/m, A: 15 pJ/m, alpha: 0, gamma: 1.761e11, density: 7900 kg/m^3,
        c11: 280 GPa, c12: 172 GPa, c44: 54 GPa, lambdaS: 30e-6}
physics:
  strayField: false
  magnetostriction:
    boundaries:
      zmin: {displacement: [0, 0, 0]}
      xmin: {displacement: [free, free, 0]}
      xmax: {displacement: [free, free, 0]}
initial: {m: [0.01, 0, 1]}
stages:
  - run: {duration: 1.6 ns, every: 1 ps}
    field: [0, 0, 1.16575 T]
