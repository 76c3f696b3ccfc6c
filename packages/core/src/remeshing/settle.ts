import type { Backend } from '@spinloom/kernels';
import { onSpins } from '../bus/layout.js';
import type { MeshChange } from '../contract/adaptivity.js';
import type { Model } from '../contract/plugin.js';
import { makeTangent, normaliseSpins } from '../model/spins.js';
import { TangentSolver } from '../stepping/tangent-solver.js';

/** The share of a spin's stiffness that holds it in place. Only waves of under 15 cells can then settle. */
const HOLD = 0.03;
const TOLERANCE = 1e-3;

/** The gradient of the quadratic terms, without its part along m. */
function tangentGradient({ magnet, quadratic }: Model, backend: Backend): Float64Array {
  const gradient = backend.f64(3 * magnet.size);
  quadratic.apply(magnet.m, gradient);
  makeTangent(gradient, normaliseSpins(magnet.m.slice()));
  return onSpins(magnet, magnet.hold(gradient), 'gradient');
}

/** What holds each spin: more than the terms without a derivative could push it, so the system is definite. */
function holds({ magnet, quadratic }: Model, backend: Backend): Float64Array {
  const [uniform, response] = [0, 1].map(() => backend.f64(3 * magnet.size));
  const [local, own] = [0, 1].map(() => backend.f64(magnet.size));
  for (let d = 0; d < 3; d++) {
    uniform.forEach((_, i) => (uniform[i] = Number(i % 3 === d)));
    quadratic.apply(uniform, response);
    response.forEach((value, i) => (local[Math.floor(i / 3)] += value * value));
  }
  quadratic.diagonal.values.forEach((value, i) => (own[Math.floor(i / 9)] += (value * value) / 3));
  // A spin without any such term has no load, and any number will do.
  own.forEach((square, i) => (own[i] = HOLD * Math.sqrt(square) + 2 * Math.sqrt(local[i]) || 1));
  return own;
}

/**
 * Interpolation puts kinks into m, whose torque does not fall with h and would start spin waves at
 * the scale of the mesh. This turns the spins by O(h²), so that they feel the torque that they
 * felt on the old mesh. Returns the turn.
 */
export function settle(before: Model, after: Model, change: MeshChange): Float64Array {
  const { magnet, quadratic } = after;
  const backend = after.backend.scope();
  const m = normaliseSpins(backend.f64(magnet.m));
  const load = onSpins(magnet, backend.f64(m.length), 'gradient');
  change.move(tangentGradient(before, backend), load);
  const turn = backend.f64(m.length);
  const system = {
    m,
    c: 1,
    gradient: tangentGradient(after, backend),
    load,
    drag: holds(after, backend),
    spin: backend.f64(magnet.size),
    diagonal: quadratic.diagonal.values,
  };
  // Each iterate lowers the false torque, so one that misses the tolerance serves as well.
  new TangentSolver(backend, magnet, quadratic).solve(system, turn, TOLERANCE);
  const copy = turn.slice();
  backend.dispose();
  return copy;
}
