# A superparamagnetic particle whose moment times the field is twice kB T. The mean of mz is the Langevin
# function, coth 2 - 1/2 = 0.537 (+- 0.15, three standard errors of a run this short).
mesh: { box: [5 nm, 5 nm, 5 nm], cells: [1, 1, 1] }
materials:
  all: { Ms: 800 kA/m, A: 30 pJ/m, alpha: 1 }
physics: { strayField: false, thermal: { temperature: 300 K, seed: 1 } }
initial: { m: [0, 0, 1] }
stages:
  - run: { duration: 20 ns, every: 10 ps }
    field: [0, 0, 82.84 mT]
