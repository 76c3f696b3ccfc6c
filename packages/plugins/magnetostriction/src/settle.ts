import { onNodes, type MeshChange } from '@spinloom/core';
import type { Backend } from '@spinloom/kernels';
import { ConjugateGradient, type LinearOperator } from '@spinloom/linalg';
import type { Body } from './body.js';

/** The share of a node's stiffness that holds it in place. Only waves of under 25 cells can then settle. */
const HOLD = 0.01;
const TOLERANCE = 1e-6;
const MAX_ITERATIONS = 200;

/** A body with the state that loads it. */
export interface Loaded {
  body: Body;
  m: Float64Array;
  t: number;
}

/** Solves (A + shift·diagonal) x = b for the entries that are not prescribed. */
function solve(
  { constraints: { entries }, vectors }: Body,
  backend: Backend,
  [operator, diagonal, shift]: [LinearOperator, Float64Array, number],
  b: Float64Array,
): Float64Array {
  const x = backend.f64(b.length);
  const inverse = backend.f64(diagonal.map((value) => 1 / value));
  for (const entry of entries) inverse[entry] = 0;
  const shifted: LinearOperator = {
    apply(v, out) {
      operator.apply(v, out);
      for (let i = 0; shift > 0 && i < v.length; i++) out[i] += shift * diagonal[i] * v[i];
    },
  };
  const jacobi: LinearOperator = { apply: (r, z) => vectors.product(z, r, inverse) };
  new ConjugateGradient(backend, b.length).solve(shifted, jacobi, b, x, TOLERANCE, MAX_ITERATIONS);
  return x;
}

/** F − K u. */
function netForces({ body, m, t }: Loaded, backend: Backend): Float64Array {
  const forces = backend.f64(body.u.length);
  body.stiffness.apply(body.u, forces, -1);
  body.coupling.setFreeStrain(m, body.imposedStrain);
  body.coupling.addForces(forces);
  body.loads.addTo(forces, t);
  return forces;
}

/**
 * On a new mesh the interpolated u is out of balance at the scale of the cells, and would ring there
 * for good. This shifts it by O(h²), so that the body keeps the acceleration that it had.
 */
export function settle(before: Loaded, after: Loaded, change: MeshChange, parent: Backend): void {
  const backend = parent.scope();
  const { body } = after;
  const masses = before.body.matrices.mass.diagonal();
  const perEntry = before.body.u.map((_, i) => masses[Math.floor(i / 3)]);
  const old = solve(
    before.body,
    backend,
    [before.body.mass, perEntry, 0],
    netForces(before, backend),
  );
  const acceleration = onNodes(body.space, backend.f64(body.u.length));
  change.move(onNodes(before.body.space, old), acceleration);
  const excess = netForces(after, backend);
  body.mass.apply(acceleration, excess, -1, 1);
  const diagonal = body.matrices.stiffness.diagonal();
  body.vectors.add(body.u, 1, solve(body, backend, [body.stiffness, diagonal, HOLD], excess));
  backend.dispose();
}
