# A nickel nanomagnet turned by the strain of a piezoelectric substrate. Its shape holds m along x with
# K = mu0 Ms^2 (Ny - Nx)/2 = 9.486 kJ/m^3; stress makes y easier by Ks = (3/2) lambdaS (stress_yy - stress_xx).
# Stoner and Wohlfarth give my = Ms B/(2 (K - Ks)), so m has turned fully at Ks = K - Ms B/2 (+- 3%).
mesh:
  box: [18 nm, 12 nm]
  size: 2 nm
  layers: [{name: piezo, thickness: 8 nm}, {name: magnet, thickness: 3 nm}]
materials:
  piezo: {youngsModulus: 110 GPa, poissonRatio: 0.3}
  magnet: {Ms: 480 kA/m, A: 9 pJ/m, youngsModulus: 200 GPa, poissonRatio: 0.31, lambdaS: -33e-6}
physics: {magnetostriction: {mode: static}}
probes: {magnet: {region: magnet, fields: [stress]}}
initial: {m: [1, 0, 0]}
stages:
  - {relax: {}, field: &bias [0, 4 mT, 0]}
  - {relax: {}, field: *bias, set: {materials.piezo.imposedStrain: {xx: 600 ppm, yy: -600 ppm}}}
  - {relax: {}, field: *bias, set: {materials.piezo.imposedStrain: {xx: 1200 ppm, yy: -1200 ppm}}}
  - {relax: {}, field: *bias, set: {materials.piezo.imposedStrain: {xx: 1700 ppm, yy: -1700 ppm}}}
  - {relax: {}, field: *bias, set: {materials.piezo.imposedStrain: {xx: 2100 ppm, yy: -2100 ppm}}}
  - {relax: {}, field: *bias, set: {materials.piezo.imposedStrain: {xx: 2400 ppm, yy: -2400 ppm}}}
  - {relax: {}, field: *bias, set: {materials.piezo.imposedStrain: {xx: 2600 ppm, yy: -2600 ppm}}}
  - {relax: {}, field: *bias, set: {materials.piezo.imposedStrain: {xx: 2700 ppm, yy: -2700 ppm}}}
  - {relax: {}, field: *bias, set: {materials.piezo.imposedStrain: {xx: 2760 ppm, yy: -2760 ppm}}}
  - {relax: {}, field: *bias, set: {materials.piezo.imposedStrain: {xx: 2820 ppm, yy: -2820 ppm}}}
  - {relax: {}, field: *bias, set: {materials.piezo.imposedStrain: {xx: 2880 ppm, yy: -2880 ppm}}}
  - {relax: {}, field: *bias, set: {materials.piezo.imposedStrain: {xx: 3000 ppm, yy: -3000 ppm}}}
  - {relax: {}, field: *bias, set: {materials.piezo.imposedStrain: {xx: 3400 ppm, yy: -3400 ppm}}}
