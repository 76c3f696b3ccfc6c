# muMAG standard problem 4, field 1, on an unstructured Gmsh mesh, where the stray field takes boundary elements.
# Against OOMMF (test/reference/sp4-field1.csv): rms of the vector error over 1 ns at most 0.018.
mesh: {file: sp4-5nm.msh, unit: nm}
materials:
  all: {Ms: 800 kA/m, A: 13 pJ/m, alpha: 0.02}
initial: {m: [1, 0.25, 0.1]}
stages:
  - relax: {}
  - run: {duration: 1 ns, every: 1 ps}
    field: [-24.6 mT, 4.3 mT, 0]
