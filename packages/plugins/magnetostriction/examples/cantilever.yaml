# A magnetostrictive film bends a cantilever. Turning m from y to x stretches the film by (3/2) lambdaS,
# and Timoshenko's bimetal formula then lowers the tip by 2.573 nm (+- 2%).
mesh:
  box: [2000 nm, 100 nm]
  cells: [40, 2]
  layers: [{name: beam, thickness: 50 nm, cells: 1}, {name: film, thickness: 10 nm, cells: 1}]
materials:
  beam: {youngsModulus: 160 GPa, poissonRatio: 0.3}
  film: {Ms: 1.3 MA/m, A: 18 pJ/m, youngsModulus: 70 GPa, poissonRatio: 0.3, lambdaS: 100e-6}
physics:
  strayField: false   # the field saturates the film
  magnetostriction: {mode: static, order: 2, boundaries: {xmin: {displacement: [0, 0, 0]}}}
probes: {tip: {point: [2000 nm, 50 nm, 25 nm], fields: [u]}}
initial: {m: [1, 0, 0]}
stages:
  - {relax: {}, field: {expr: [cos(0*pi/180), sin(0*pi/180), 0], unit: T}}
  - {relax: {}, field: {expr: [cos(15*pi/180), sin(15*pi/180), 0], unit: T}}
  - {relax: {}, field: {expr: [cos(30*pi/180), sin(30*pi/180), 0], unit: T}}
  - {relax: {}, field: {expr: [cos(45*pi/180), sin(45*pi/180), 0], unit: T}}
  - {relax: {}, field: {expr: [cos(60*pi/180), sin(60*pi/180), 0], unit: T}}
  - {relax: {}, field: {expr: [cos(75*pi/180), sin(75*pi/180), 0], unit: T}}
  - {relax: {}, field: {expr: [cos(90*pi/180), sin(90*pi/180), 0], unit: T}}
