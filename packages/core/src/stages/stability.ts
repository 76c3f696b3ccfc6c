import type { Backend } from '@spinloom/kernels';
import { Hessian } from '../model/hessian.js';
import type { Model } from '../model/model.js';
import { scattered } from '../model/spins.js';

const MAX_ITERATIONS = 2000;
/** The chance that the right-hand side holds too little of an unstable direction to show it. */
const OVERLOOKED = 1e-3;

/**
 * A turn of the spins along which the energy of an equilibrium curves down by more than `margin`, a
 * field in tesla; none if it is stable. Conjugate gradients on a scattered right-hand side cannot
 * converge without meeting such a direction. `softness` is their diagonal preconditioner.
 */
export function* findInstability(
  model: Model,
  backend: Backend,
  softness: Float64Array,
  margin: number,
): Generator<number, Float64Array | undefined> {
  const { magnet, vectors, subsystems } = model;
  const hessian = new Hessian(model, backend);
  const follow = (m: Float64Array): void =>
    subsystems.forEach((subsystem) => subsystem.equilibrate(m, magnet.t));
  const moment = magnet.spread(magnet.moment, backend);
  const [r, p, z, weighted] = [0, 1, 2, 3].map(() => backend.f64(magnet.m.length));
  r.forEach((_, i) => (r[i] = scattered(i) / Math.sqrt(softness[i])));
  vectors.product(p, hessian.project(r), softness);
  let rho = vectors.dot(r, p);
  const goal = (rho * OVERLOOKED ** 2) / r.length;
  let unstable = false;
  for (let iteration = 0; rho > goal && iteration < MAX_ITERATIONS; iteration++, yield 1) {
    hessian.apply(p, z, follow);
    vectors.product(weighted, moment, p);
    vectors.add(z, margin, weighted);
    const curvature = vectors.dot(p, z);
    if ((unstable = curvature < 0)) break;
    vectors.add(r, -rho / curvature, z);
    vectors.product(z, hessian.project(r), softness);
    const next = vectors.dot(r, z);
    vectors.linear(p, 1, z, next / rho, p);
    rho = next;
  }
  model.equilibrate();
  return unstable ? p : undefined;
}
