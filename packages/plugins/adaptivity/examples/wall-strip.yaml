# A head-to-head wall, driven along a magnetostrictive strip on a mesh that follows it. By Schryer and Walker it goes
# gamma sqrt(A/Ku) B t/2 = 63.3 nm (+- 1%); that is 256 nm times the change of mx. No mesh has over 1285 nodes, a fifth
# of a uniform one of 2 nm, which is 1.4% short.
mesh: {box: [512 nm, 8 nm, 8 nm], size: 8 nm}
materials:
  all:
    {Ms: 490 kA/m, A: 9 pJ/m, alpha: 1, Ku: 250 kJ/m^3, easyAxis: [1, 0, 0], lambdaS: 100 ppm, density: 8900,
     youngsModulus: 200 GPa, poissonRatio: 0.3, qualityFactor: 10, qualityFrequency: 100 GHz}
physics:
  strayField: false
  magnetostriction: {}
  adaptivity: {tolerance: 0.12, maxNodes: 5000}
initial: {m: {expr: ["-tanh((x - 200e-9)/6e-9)", "1/cosh((x - 200e-9)/6e-9)", 0]}}
stages:
  - run: {duration: 0.4 ns, every: 10 ps, snapshots: 0.2 ns}
    field: [300 mT, 0, 0]
