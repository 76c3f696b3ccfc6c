# A current pulse through a fixed layer kicks the skyrmion in a disc of FeGe, which then circles the centre.
# C.-M. Pfeiler's thesis finds a period of about 400 ps. That of mx is within 9% of it on this mesh,
# and within 6% at a size of 3.34 nm.
mesh: {cylinder: {diameter: 120 nm, thickness: 10 nm}, size: 4 nm}
materials:
  all: {Ms: 384 kA/m, A: 8.78 pJ/m, Dbulk: 1.58 mJ/m^2, alpha: 1,
        polariser: [0, 1, 0], polarisation: 0.4, layerThickness: 10 nm}
initial:  # From the centre to the rim, m turns by about 300°.
  m: {expr: ["-sin(atan2(y, x))*sin(sqrt(x^2 + y^2)/11e-9)", "cos(atan2(y, x))*sin(sqrt(x^2 + y^2)/11e-9)",
             "-cos(sqrt(x^2 + y^2)/11e-9)"]}
physics:
  slonczewski:
    # From t = 1 ns it rises for 40 ps, stays for 70 ps and falls for 40 ps.
    currentDensity: {expr: "1e12*max(0, min(1, (t - 1e-9)/40e-12, (1.15e-9 - t)/40e-12))", unit: A/m^2}
probes:
  centre: {point: [0, 0, 0], fields: [m]}
stages:
  # Damped motion brings the skyrmion near its shape, and relax finishes that.
  - run: {duration: 1 ns}
  - relax: {}
  - run: {duration: 1.5 ns, every: 5 ps}
    set: {materials.all.alpha: 0.002}
