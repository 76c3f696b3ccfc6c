# A single-domain particle with an anisotropy field of 100 mT, in a field 30 degrees off its easy axis. It switches at
# 52.40 mT (+- 0.1%) on the astroid of Stoner and Wohlfarth, and its remanence is cos 30° = 0.8660.
mesh: { box: [4 nm, 4 nm, 4 nm], cells: [1, 1, 1] }
materials:
  all: { Ms: 800 kA/m, A: 13 pJ/m, Ku: 40 kJ/m^3, easyAxis: [0.5, 0, 0.8660254] }
physics: { strayField: false }
initial: { m: [0, 0, 1] }
stages:
  - hysteresis: { from: [0, 0, 150 mT], to: [0, 0, -150 mT], steps: 60, loop: true }
