# Tension along m shifts the resonance from 2.802719 to 2.970882 GHz (+- 0.05%).
mesh: {box: [4 nm, 4 nm, 4 nm], cells: [1, 1, 1]}
materials:
  all: {Ms: 1.5 MA/m, A: 15 pJ/m, alpha: 0.001, gamma: 1.761e11, density: 7900 kg/m^3,
        c11: 280 GPa, c12: 172 GPa, c44: 54 GPa, lambdaS: 30e-6}
physics:
  strayField: false
  magnetostriction:
    mode: static
    boundaries:
      zmin: {traction: [0, 0, -100 MPa]}
      zmax: {traction: [0, 0, 100 MPa]}
initial: {m: [0.01, 0, 1]}
stages:
  - run: {duration: 5 ns, every: 10 ps}
    field: [0, 0, 100 mT]
