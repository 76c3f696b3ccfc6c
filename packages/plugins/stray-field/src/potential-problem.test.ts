import { Space } from '@spinloom/fem';
import { createJsBackend } from '@spinloom/kernels';
import { boxMesh } from '@spinloom/mesh';
import { Boundary } from './boundary.js';
import { PotentialProblem } from './potential-problem.js';

/** Σ |T| w_T for a magnetisation with sources, in a box of unequal cells. */
function netCharge(flux) {
  const sites = new Space(boxMesh([1, 0.8, 0.6], [4, 3, 3]));
  const boundary = new Boundary(sites);
  const problem = new PotentialProblem(createJsBackend(), sites, boundary, 1e-6);
  const { maps, dirichlet, load } = problem;
  const { ofM, ofU1 } = problem.charge(flux);
  const w = new Float64Array(boundary.areas.length);
  const M = Float64Array.from(sites.points, (x, i) => Math.sin(2 * x + (i % 3)));
  maps.minus(ofM, maps.product(ofU1, dirichlet, load)).apply(M, w);
  return Math.abs(w.reduce((sum, density, t) => sum + density * boundary.areas[t], 0));
}

test('the conservative flux leaves no net charge, and the elementwise one does', () => {
  expect(netCharge('conservative')).toBeLessThan(1e-13);
  expect(netCharge('elementwise')).toBeGreaterThan(0.01);
});
