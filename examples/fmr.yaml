# The FMR standard problem (Baker et al., "Proposal of a micromagnetic standard problem for ferromagnetic resonance
# simulations"): resonances at 8.25 and 11.25 GHz (+- 1%), both from the stage modes and from
#   spinloom spectrum fmr.out --column my --profile 2
# The paper runs for 20 ns; the fit of the lines needs far less.
mesh: { box: [120 nm, 120 nm, 10 nm], size: 5 nm }
materials:
  all: { Ms: 800 kA/m, A: 13 pJ/m, alpha: 0.008, gamma: 1.758800e11 }
initial: { m: [1, 0.715, 0] }
stages:
  - relax: {}
    field: [65.0767 kA/m, 46.5298 kA/m, 0]
  - modes: { count: 6 }
    field: [65.0767 kA/m, 46.5298 kA/m, 0]
  - run: { duration: 4 ns, every: 5 ps, snapshots: 25 ps }
    field: [65.5386 kA/m, 45.8770 kA/m, 0]
