// U = U1 + U2, where U1 carries the volume charges and U2 is harmonic, with its boundary values from
// a layer potential. Each method returns the map from M at the sites to U.
import type { LayerRow } from '@spinloom/fem';
import { interpolationRows, rowsOnLinears, type Interpolation } from './interpolation.js';
import type { LinearMap } from './linear-maps.js';
import type { Flux, PotentialProblem } from './potential-problem.js';

/** The rows that sample a function on the boundary, and the map from their values to U2. */
function harmonicPart(
  problem: PotentialProblem,
  kind: Interpolation,
): { rows: LayerRow[]; extend: LinearMap } {
  const { maps, boundary } = problem;
  const rows = interpolationRows(boundary, kind);
  const extend = problem.extension();
  if (kind !== 'l2') return { rows, extend };
  const mass = rowsOnLinears(boundary, rows, boundary.nodeAreas);
  return {
    rows,
    extend: maps.product(
      extend,
      maps.inverse(mass, boundary.points),
      maps.diagonal(boundary.nodeAreas),
    ),
  };
}

/** U1 solves the Neumann problem, and U2 = (K − ½) U1 on the boundary. */
export function fredkinKoehler(problem: PotentialProblem, interpolation: Interpolation): LinearMap {
  const { maps, boundary, trace, load } = problem;
  const { rows, extend } = harmonicPart(problem, interpolation);
  const K = problem.layer('double', rows);
  // Rows that sum to −1 hold the jump: ½ inside a face, and the solid angle at a node. So the
  // constant in U1 drops out, whatever the error of the compression.
  const jump = maps.sparse(
    rowsOnLinears(
      boundary,
      rows,
      maps.rowSums(K).map((sum) => 1 + sum),
    ),
  );
  const U2 = maps.product(extend, maps.minus(K, jump), trace);
  return maps.product(maps.sum(maps.identity(U2.rows), U2), problem.neumann(), load);
}

/** U1 vanishes on the boundary, and U2 = V (M·n − ∂U1/∂n) there. */
export function garciaCerveraRoma(
  problem: PotentialProblem,
  interpolation: Interpolation,
  flux: Flux,
): LinearMap {
  const { maps, dirichlet, load } = problem;
  const { rows, extend } = harmonicPart(problem, interpolation);
  const { ofM, ofU1 } = problem.charge(flux);
  // U1 and M travel in one vector, so that U1 is solved for once.
  const [first, second] = maps.split(load.rows, load.columns);
  const both = maps.sum(maps.product(first.transpose(), dirichlet, load), second.transpose());
  const charge = maps.minus(maps.product(ofM, second), maps.product(ofU1, first));
  return maps.product(
    maps.sum(first, maps.product(extend, problem.layer('single', rows), charge)),
    both,
  );
}
