# Run with `spinloom sweep`. A single spin along its easy axis resonates at γ (B + 2 Ku/Ms)/2π, so the column
# stages.0.peakFrequency rises from 2.800 GHz at the first point to 14.00 GHz at the last (+- 0.1%).
mesh: { box: [2 nm, 2 nm, 2 nm], cells: [1, 1, 1] }
materials:
  all: { Ms: 800 kA/m, A: 13 pJ/m, alpha: 0.01, Ku: 0, easyAxis: [0, 0, 1] }
physics: { strayField: false }
initial: { m: [0.01, 0, 1] }
stages:
  - run: { duration: 2 ns, every: 10 ps }
    field: [0, 0, 100 mT]
sweep:
  materials.all.Ku: [0, 80 kJ/m^3]
  stages.0.field.2: { from: 100 mT, to: 300 mT, steps: 2 }
plot: [stages.0.peakFrequency]
