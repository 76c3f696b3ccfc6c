# A precessing sphere of 2 mm radiates. With no Gilbert damping at all, the precession decays at 3.75e9/s (+- 5%), and
# retardation lowers it from 14.0 to 12.2 GHz (+- 1%): the figures of a ball with the volume of this mesh.
# The exchange is exaggerated so that m stays uniform.
mesh: { sphere: { radius: 2 mm }, size: 1 mm }
materials:
  all: { Ms: 800 kA/m, A: 0.2 J/m, alpha: 0 }
physics: { maxwell: {} }
initial: { m: [0.02, 0, 1] }
solver: { step: 0.25 ps }
stages:
  - run: { duration: 120 ps, every: 1 ps }
    field: [0, 0, 500 mT]
