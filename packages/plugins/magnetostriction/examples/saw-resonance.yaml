# Ferromagnetic resonance driven by a surface acoustic wave. A pressure pattern keeps up a Rayleigh wave
# along x in a periodic cell, while the field turns once in the plane. The wave's strain_xx drives m
# with a torque in proportion to sin(2 phi), so mz per strain follows |sin(2 phi)| to 8% of its peak.
mesh:
  box: [1000 nm, 80 nm]
  cells: [12, 1]
  layers:
    - {name: glass, thickness: 1500 nm, cells: 10}
    - {name: film, thickness: 10 nm, cells: 1}
  periodic: [x, y]
materials:
  all: {qualityFactor: 20, qualityFrequency: 3.3 GHz}
  glass: {density: 2200 kg/m^3, youngsModulus: 73 GPa, poissonRatio: 0.17}
  film: {Ms: 480 kA/m, A: 9 pJ/m, alpha: 0.05, density: 8900 kg/m^3,
         youngsModulus: 200 GPa, poissonRatio: 0.31, lambdaS: -33e-6,
         Ku: -144.8 kJ/m^3, easyAxis: [0, 0, 1]}   # the shape anisotropy of a film, -mu0 Ms^2/2
physics:
  strayField: false   # a wave's own stray field would make the resonance depend on the angle too
  magnetostriction:
    order: 2
    boundaries:
      zmin: {displacement: [0, 0, 0]}
      zmax: {pressure: {expr: "cos(2*pi*(x/1e-6 - 3.3e9*t))*(1 - exp(-(t/5e-10)^2))", unit: bar}}
probes:
  p: {point: [500 nm, 0, 1505 nm], fields: [m, strain]}
initial: {m: [1, 0, 0]}
solver: {tolerance: 1e-3}
stages:
  - run: {duration: 10 ns, every: 100 ps}
    field: [22 mT, 0, 0]
  - run: {duration: 120 ns, every: 20 ps}
    field: {expr: ["22*cos(2*pi*(t - 1e-8)/120e-9)", "22*sin(2*pi*(t - 1e-8)/120e-9)", 0], unit: mT}
