# Opposite Néel skyrmions in the two lattices of a disk. mz changes sign at r = 16.05 nm (+- 5%).
mesh: {cylinder: {diameter: 60 nm, thickness: 1 nm}, size: 1.5 nm}
materials:
  all: {Ms: 376 kA/m, A: 6.59 pJ/m, Ku: 150 kJ/m^3, easyAxis: [0, 0, 1], Dinterface: -3 mJ/m^2,
        A0: -6.59 pJ/m, latticeConstant: 1 nm}
physics: {strayField: false, antiferromagnet: {}}
initial:
  m: {expr: ["2*x/10e-9", "2*y/10e-9", "1 - (x^2 + y^2)/10e-9^2"]}
stages:
  - relax: {}
