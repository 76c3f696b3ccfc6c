// Finite elements for U coupled to boundary elements for Φ, the outer ∂U/∂n on each triangle:
//   symmetric         (A + W) U − Qᵀ Φ = b,   Q U + V Φ = 0
//   Johnson-Nédélec         A U − Lᵀ Φ = b,   Q U + V Φ = 0
// with L the boundary mass matrix and Q = L/2 − K.
import { RunError } from '@spinloom/core';
import { Gmres, MatrixBuilder } from '@spinloom/linalg';
import { subtract } from '@spinloom/mesh';
import type { LinearMap } from './linear-maps.js';
import type { PotentialProblem } from './potential-problem.js';

/** Low enough for `relax` to see a linear operator. */
const RESIDUAL = 1e-11;
export const RESTART = 80;
const MOST_ITERATIONS = 4000;

/** The map from M at the sites to U. */
export function coupling(
  problem: PotentialProblem,
  kind: 'symmetric' | 'johnson-nedelec',
): LinearMap {
  const { maps, boundary, trace, load } = problem;
  const { areas } = boundary;
  const { V, diagonal } = problem.galerkinSingleLayer();
  const means = problem.layer(
    'double',
    areas.map((_, triangle) => [{ triangle, weights: [1, 1, 1] }]),
  );
  const L = maps.product(maps.sparse(boundary.toTriangles((t) => areas[t] / 3)), trace);
  const Q = maps.sum(L, maps.product(maps.diagonal(areas), means, trace), 1 / 2, -1);
  const A = maps.sparse(problem.laplacian);
  const [inner, back] = kind === 'symmetric' ? [maps.sum(A, hypersingular(problem, V)), Q] : [A, L];

  // The second unknown is Φ times the size of its triangle, which has the unit of U.
  const [U, second] = maps.split(load.rows, areas.length);
  const Phi = maps.product(maps.diagonal(areas.map((area) => area ** -0.5)), second);
  const system = maps.sum(
    maps.product(
      U.transpose(),
      maps.minus(maps.product(inner, U), maps.product(back.transpose(), Phi)),
    ),
    maps.product(Phi.transpose(), maps.sum(maps.product(Q, U), maps.product(V, Phi))),
  );
  const preconditioner = maps.sum(
    maps.product(U.transpose(), robin(problem), U),
    maps.product(
      second.transpose(),
      maps.diagonal(areas.map((area, t) => area / diagonal[t])),
      second,
    ),
  );
  const gmres = new Gmres(maps.backend, system.rows, RESTART);
  const solver = (matrix: LinearMap): LinearMap => {
    const preconditioned = maps.product(preconditioner, matrix);
    const right = maps.backend.f64(matrix.rows);
    return {
      ...matrix,
      apply(b, x) {
        preconditioner.apply(b, right);
        // A start from 0 keeps the field a function of m alone.
        const { residual } = gmres.solve(
          preconditioned,
          right,
          x.fill(0),
          RESIDUAL,
          MOST_ITERATIONS,
        );
        if (residual <= RESIDUAL) return;
        throw new RunError(
          `The stray field's ${kind} coupling stopped at a residual of ${residual.toExponential(1)}.`,
          'Its system is ill-conditioned on very flat cells. Use the method auto.',
        );
      },
      transpose: () => solver(matrix.transpose()),
    };
  };
  return maps.product(U, solver(system), U.transpose(), load);
}

/** W = Σ_k C_kᵀ V C_k, with C the surface curl. */
function hypersingular({ maps, boundary, trace }: PotentialProblem, V: LinearMap): LinearMap {
  const corners = boundary.corners();
  const parts = [0, 1, 2].map((k) => {
    const curl = boundary.toTriangles(
      (t, a) =>
        subtract(corners[t][(a + 1) % 3], corners[t][(a + 2) % 3])[k] / (2 * boundary.areas[t]),
    );
    const C = maps.product(maps.sparse(curl), trace);
    return maps.product(C.transpose(), V, C);
  });
  return parts.reduce((total, part) => maps.sum(total, part));
}

/** The inverse of A with the outside taken as ∂U/∂n = −U/R, as it is for a sphere of the same area. */
function robin({ maps, boundary, laplacian }: PotentialProblem): LinearMap {
  const { space, nodes, nodeAreas, areas } = boundary;
  const radius = Math.sqrt(areas.reduce((sum, area) => sum + area) / (4 * Math.PI));
  const builder = new MatrixBuilder(space.size, space.size).addMatrix(laplacian);
  nodes.forEach((i, z) => builder.add(i, i, nodeAreas[z] / radius));
  return maps.inverse(builder.build(), space.points);
}
