import { normaliseSpins, QuadraticForm, TangentSolver, type SchemeKind } from '@spinloom/core';
import { matricesOf } from './coupling.js';
import { lengthOf } from './lengths.js';

const LINEAR_TOLERANCE = 1e-12;

/**
 * Normington and Ruggeri's dynamics (Algorithm 5.1). Only each lattice's own exchange K is implicit,
 * so the lattices' systems are independent. With g the gradient at the start of the step,
 *
 *     damping v + angularMomentum m×v + k K v = −g,    m ← m + kv.
 */
export const tangentPlane: SchemeKind = {
  order: 1,
  projectionFree: true,
  refuses: ({ systemChanges = [] }) =>
    systemChanges.length > 0 ? 'it changes the LLG system itself' : undefined,
  create(model, _, backend) {
    const { magnet, vectors } = model;
    const { size } = magnet;
    const stiffness = new QuadraticForm(backend, size, matricesOf(model, 'exchange'));
    const solver = new TangentSolver(backend, magnet, stiffness);
    const system = {
      m: backend.f64(3 * size),
      c: 0,
      // It stays 0: there is no multiplier in the matrix, and g goes into the load.
      gradient: backend.f64(3 * size),
      load: backend.f64(3 * size),
      drag: magnet.damping,
      spin: backend.f64(size),
      diagonal: stiffness.diagonal.values,
    };
    return {
      solve({ t, k, from, to, velocity }) {
        const { load, spin } = system;
        const start = { m: from, t, ahead: 0 };
        model.energy(start, load);
        model.addTorques(start, load);
        vectors.scale(load, -1, load);
        // The solver takes unit vectors, so the length goes into the factor of the cross product.
        normaliseSpins(from, system.m);
        for (let n = 0; n < size; n++) spin[n] = magnet.angularMomentum[n] * lengthOf(from, n);
        system.c = k;
        const solved = solver.solve(system, velocity, LINEAR_TOLERANCE);
        vectors.linear(to, 1, from, k, velocity);
        return solved;
      },
    };
  },
};
