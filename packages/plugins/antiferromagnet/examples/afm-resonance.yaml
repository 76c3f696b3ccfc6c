# Two resonances, 268.900 and 324.880 GHz (+- 0.1%). Here µ0 gamma = 2.21e5 m/(A s).
mesh: {box: [2 nm, 2 nm, 2 nm], cells: [1, 1, 1]}
materials:
  all: {Ms: 376 kA/m, A: 6.59 pJ/m, alpha: 1e-4, gamma: 1.758662e11, Ku: 150 kJ/m^3, easyAxis: [0, 0, 1],
        A0: -6.59 pJ/m, latticeConstant: 1 nm}
physics: {strayField: false, antiferromagnet: {}}
initial: {m: [0.001, 0, 1], m2: [0, 0, -1]}
stages:
  - run: {duration: 200 ps, every: 0.1 ps}
    field: [0, 0, 1 T]
