import type { Space } from '@spinloom/fem';
import { HierarchicalMatrix } from '@spinloom/linalg';
import { Boundary } from './boundary.js';
import { coupling, RESTART } from './couplings.js';
import type { LinearMap } from './linear-maps.js';
import type { Method } from './method.js';
import { NOT_RECIPROCAL, type Options } from './options.js';
import { PotentialProblem } from './potential-problem.js';
import { fredkinKoehler, garciaCerveraRoma } from './splittings.js';

/** How a method finds the potential, and the rough cost of that. */
interface Recipe {
  potential(problem: PotentialProblem, options: Options): LinearMap;
  /** Its boundary operators in units of V, its Cholesky factors, and its vectors. */
  cost: [operators: number, factors: number, vectors: number];
}

const RECIPES = {
  'fredkin-koehler': {
    potential: (problem, { interpolation = 'nodal' }) => fredkinKoehler(problem, interpolation),
    cost: [1, 2, 0],
  },
  'garcia-cervera-roma': {
    potential: (problem, { interpolation = 'nodal', flux = 'conservative' }) =>
      garciaCerveraRoma(problem, interpolation, flux),
    cost: [1.5, 1, 0],
  },
  symmetric: { potential: (problem) => coupling(problem, 'symmetric'), cost: [2.5, 1, RESTART] },
  'johnson-nedelec': {
    potential: (problem) => coupling(problem, 'johnson-nedelec'),
    cost: [2.5, 1, RESTART],
  },
} satisfies Record<string, Recipe>;

/** A rough size in bytes of the operators on a boundary. */
export function potentialBytes(
  { space, areas }: Boundary,
  tolerance: number,
  [operators, factors, vectors]: Recipe['cost'],
): number {
  return (
    operators * HierarchicalMatrix.estimateBytes(areas.length, tolerance) +
    factors * 60 * space.size ** (4 / 3) +
    (2000 + 8 * vectors) * (space.size + areas.length)
  );
}

/** A method whose field is −∇U for a piecewise linear U, and whose energy is (µ0/2) ∫ M·∇U. */
export function potentialMethod(
  name: keyof typeof RECIPES,
  sites: Space,
  options: Options,
): Method {
  const { potential, cost }: Recipe = RECIPES[name];
  const boundary = new Boundary(sites);
  return {
    build(backend) {
      const problem = new PotentialProblem(backend, sites, boundary, options.tolerance);
      const { maps, load } = problem;
      const N = maps.product(load.transpose(), potential(problem, options));
      return options.symmetrise && NOT_RECIPROCAL.includes(name)
        ? maps.sum(N, N.transpose(), 1 / 2, 1 / 2)
        : N;
    },
    forecast: () => ({
      bytes: potentialBytes(boundary, options.tolerance, cost),
      notes: [`method ${name}, ${boundary.areas.length} boundary triangles`],
    }),
  };
}
