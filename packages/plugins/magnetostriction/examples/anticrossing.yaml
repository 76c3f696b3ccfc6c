# Spin waves and shear waves run along m in a periodic bar. Their branches would cross at 78.54 rad/µm and 32.68 GHz;
# instead they leave a gap of |B2| √(2γω/(c44 Ms))/2π = 0.731 GHz (+- 5%). See it with
#   spinloom dispersion anticrossing.out --column my --plot dispersion.svg
mesh: { box: [320 nm, 4 nm, 4 nm], cells: [80, 1, 1], periodic: [x] }
materials:
  all:
    Ms: 1.5 MA/m
    A: 15 pJ/m
    alpha: 0
    gamma: 1.761e11
    density: 7900 kg/m^3
    c11: 280 GPa
    c12: 172 GPa
    c44: 54 GPa
    lambdaS: 30e-6
physics:
  strayField: false
  magnetostriction:
    # Sides that cannot move along the bar make it carry the plane waves of the bulk.
    boundaries:
      ymin: { displacement: [0, free, free] }
      ymax: { displacement: [0, free, free] }
initial:
  m: { expr: [1, '0.01*exp(-((x-160e-9)/20e-9)^2)', 0] }
stages:
  - run: { duration: 2 ns, every: 1 ps, snapshots: 6 ps }
    field: [1.0433 T, 0, 0]
