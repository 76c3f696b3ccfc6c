# muMAG standard problem 3: a cube with Ku = 0.1 Km, where Km = µ0 Ms²/2. This is its vortex state; for the flower add
#   --set "initial.m=[0, 0, 1]"
# Their energies are equal at an edge of 8.47 √(A/Km) (+- 2%), which is 48.16 nm. The flower is rightly
# reported as unstable there: with relax: {escape: true} it twists about z, and loses a little energy.
mesh: { box: [48.16 nm, 48.16 nm, 48.16 nm], cells: [16, 16, 16] }
materials:
  all: { Ms: 800 kA/m, A: 13 pJ/m, Ku: 40212.4 J/m^3, easyAxis: [0, 0, 1] }
initial:
  m: { expr: ['8e-9*exp(-((y-24e-9)^2+(z-24e-9)^2)/2e-16)', '24e-9-z', 'y-24e-9'] }
stages:
  - relax: {}
