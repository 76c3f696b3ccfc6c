# muMAG standard problem 5 with xi = 0.05: a current pushes a vortex to a new position. Against OOMMF
# (test/reference/sp5.csv), every component of the mean m stays within 0.01 up to 1 ns.
mesh: {box: [100 nm, 100 nm, 10 nm], cells: [40, 40, 2]}
materials:
  all: {Ms: 800 kA/m, A: 13 pJ/m, alpha: 0.1, polarisation: 1, xi: 0.05}
initial: {m: {vortex: {coreRadius: 10 nm}}}
physics:
  zhangLi: {currentDensity: [0, 0, 0]}
stages:
  - relax: {}
  - run: {duration: 1 ns, every: 1 ps}
    set: {physics.zhangLi.currentDensity: [1e12 A/m^2, 0, 0]}
