# muMAG standard problem 4, field 1. Against OOMMF (test/reference/sp4-field1.csv): mx first crosses zero at 138.5 +- 1 ps;
# every component within 0.02 up to 300 ps; rms of the vector error over 1 ns at most 0.0045.
mesh: {box: [500 nm, 125 nm, 3 nm], cells: [100, 25, 1]}
materials:
  all: {Ms: 800 kA/m, A: 13 pJ/m, alpha: 0.02}
initial: {m: [1, 0.25, 0.1]}
stages:
  - relax: {}
  - run: {duration: 1 ns, every: 1 ps}
    field: [-24.6 mT, 4.3 mT, 0]
