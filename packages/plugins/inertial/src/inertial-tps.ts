import { normaliseSpins, QuadraticForm, TangentSolver, type SchemeKind } from '@spinloom/core';
import { inertiaOf, refuseOtherChanges } from './inertia.js';

const LINEAR_TOLERANCE = 1e-12;

/**
 * Ruggeri's tangent plane scheme (Algorithm 3.1). With K the exchange matrix and g the gradient of
 * the energy at the start of the step, it solves
 *
 *     (mass/k + damping) v + angularMomentum m×v + k K v = (mass/k) w − g,
 *
 * and normalises m + kv. The new w is v as it stands, tangent to the old m.
 */
export const inertialTps: SchemeKind = {
  order: 1,
  refuses: refuseOtherChanges,
  create(model, _, backend) {
    const { size, damping, angularMomentum: spin } = model.magnet;
    const { mass, velocity: w } = inertiaOf(model);
    const { matrices = [] } = model.terms.find(({ name }) => name === 'exchange')!;
    const exchange = new QuadraticForm(backend, size, matrices);
    const solver = new TangentSolver(backend, model.magnet, exchange);
    const [load, drag] = [backend.f64(3 * size), backend.f64(size)];
    // The gradient goes into the load: this scheme has no multiplier in its matrix.
    const fixed = { gradient: backend.f64(3 * size), diagonal: exchange.diagonal.values, spin };
    return {
      solve({ t, k, from: m, to, velocity: v }) {
        const at = { m, t, ahead: 0 };
        model.energy(at, load);
        model.addTorques(at, load);
        for (let n = 0; n < size; n++) {
          drag[n] = mass[n] / k + damping[n];
          for (let i = 3 * n; i < 3 * n + 3; i++) load[i] = (mass[n] / k) * w[i] - load[i];
        }
        if (!solver.solve({ ...fixed, m, c: k, load, drag }, v, LINEAR_TOLERANCE)) return false;
        model.vectors.linear(to, 1, m, k, v);
        normaliseSpins(to);
        return true;
      },
      accept: ({ velocity }) => w.set(velocity),
    };
  },
};
