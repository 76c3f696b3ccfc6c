# Two films, coupled antiparallel across a spacer, close like scissors in a field. Thin films follow
# mx = B/Bs with Bs = 2|J1|/(Ms d) = 125 mT; the twist across these changes mx by less than 0.005.
mesh:
  box: [10 nm, 10 nm]
  cells: [1, 1]
  layers:
    - {name: bottom, thickness: 2 nm, cells: 4}
    - {name: spacer, thickness: 0.8 nm}
    - {name: top, thickness: 2 nm, cells: 4}
  periodic: [x, y]
materials:
  bottom: {Ms: 800 kA/m, A: 13 pJ/m}
  top: {Ms: 800 kA/m, A: 13 pJ/m}
initial: {m: {expr: [0.1, "z < 2.4e-9 ? 1 : -1", 0]}}
physics:
  strayField: false  # An infinite film magnetised in its plane has none.
  rkky: {couplings: [{between: [bottom, top], J1: -0.1 mJ/m^2}]}
stages:
  - {relax: {}, field: [25 mT, 0, 0]}
  - {relax: {}, field: [50 mT, 0, 0]}
  - {relax: {}, field: [100 mT, 0, 0]}
  - {relax: {}, field: [150 mT, 0, 0]}
