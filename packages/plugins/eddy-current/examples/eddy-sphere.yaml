# Eddy currents add (2/45) gamma0 Ms mu0 sigma a^2 = 0.01235 (+- 8%) to the damping of a sphere.
# The conductivity is exaggerated so that the run is short.
mesh: { sphere: { radius: 50 nm }, size: 12 nm }
materials:
  all: { Ms: 800 kA/m, A: 500 pJ/m, alpha: 0.002, conductivity: 5e8 S/m }
physics: { eddyCurrent: {} }
initial: { m: [0.02, 0, 1] }
stages:
  - run: { duration: 400 ps, every: 1 ps }
    field: [0, 0, 500 mT]
