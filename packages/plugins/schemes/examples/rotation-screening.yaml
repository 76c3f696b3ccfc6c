# Baňas's model: a conducting, magnetostrictive cube with H×n = 0, in a field that is switched on.
# The screening currents decay at 2π²/(µ0 σ L²) = 1.571e11/s (+- 2%), and their power twice as fast.
mesh: {box: [100 nm, 100 nm, 100 nm], cells: [6, 6, 6]}
materials:
  all:
    {Ms: 800 kA/m, A: 0, alpha: 1, conductivity: 1e10 S/m,
     density: 8000 kg/m^3, youngsModulus: 100 GPa, poissonRatio: 0.3, lambdaS: 30 ppm}
physics:
  strayField: false
  magnetostriction: {}
  eddyCurrent: {air: false, magneticWalls: [xmin, xmax, ymin, ymax, zmin, zmax]}
initial: {m: [0, 0, 1]}
solver: {scheme: rotation, step: 0.1 ps}
stages:
  - relax: {}
  - run: {duration: 15 ps, every: 1 ps}
    field: [0, 0, 100 mT]
