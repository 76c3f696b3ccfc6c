# A skyrmion starts from the estimate of spinloom skyrmion, and relaxes: E_total stays within 1% of its 2.627e-19 J.
mesh: {box: [60 nm, 60 nm, 1 nm], cells: [50, 50, 1], periodic: [x, y]}
materials:
  all: {Ms: 580 kA/m, A: 15 pJ/m, Ku: 0.6 MJ/m^3, easyAxis: [0, 0, 1], Dinterface: 3 mJ/m^2}
physics: {strayField: false}
initial: {m: {skyrmion: {}}}
stages:
  - relax: {}
