import { MU0 } from '@spinloom/core';
import { eddyCurrent } from '@spinloom/eddy-current';
import { EdgeSpace } from '@spinloom/fem';
import { magnetostriction } from '@spinloom/magnetostriction';
import { schemes } from '@spinloom/schemes';
import { inspect, Ms, push } from '../../../../test/support/conductors.js';

export const PLUGINS = [schemes, magnetostriction, eddyCurrent];
export const L = 1e-7;
export const WALLS = {
  air: false,
  magneticWalls: ['xmin', 'xmax', 'ymin', 'ymax', 'zmin', 'zmax'],
};
export const SOLID = { density: 8000, youngsModulus: 1e11, poissonRatio: 0.3, lambdaS: 1e-3 };
export const SMOOTH = { expr: ['cos(2e7*x)', 'sin(2e7*x)', '0.5 + 1e7*y'] };

/** Baňas's model: a conducting, magnetostrictive box without exchange, with H×n = 0. */
export const banas = (cells, { material, solver, ...more } = {}) => ({
  mesh: { box: [L, L, L], cells },
  materials: { all: { Ms, A: 0, alpha: 1, conductivity: 1e10, ...SOLID, ...material } },
  physics: { magnetostriction: {}, eddyCurrent: WALLS },
  initial: { m: SMOOTH },
  solver: { scheme: 'rotation', ...solver },
  ...more,
});

/** The sum of each indicator over the mesh, by name. */
export function indicators({ indicators, mesh }) {
  return Object.fromEntries(
    indicators.map((indicator) => {
      const squares = new Float64Array(mesh.elementCount);
      indicator.add(squares);
      return [indicator.name, squares.reduce((sum, square) => sum + square)];
    }),
  );
}

/** H = e_z sin(πx/L) sin(πy/L) with m frozen: its factor in a step with rτ = 0.2, and its indicator. */
export function eddyDecay(n) {
  const rate = (2 * Math.PI ** 2) / (MU0 * 1e10 * L ** 2);
  return inspect(banas([n, n, n], { initial: { m: [1, 0, 0] } }), PLUGINS, (model) => {
    const { ends } = new EdgeSpace(model.mesh);
    const H = model.state.get('eddyCurrent.0.total');
    H.forEach((_, edge) => {
      const [p, q] = [0, 1].map((end) => model.mesh.point(ends[2 * edge + end]));
      const [x, y] = [0, 1].map((d) => Math.sin((Math.PI * (p[d] + q[d])) / (2 * L)));
      H[edge] = 0.1 * Ms * x * y * (q[2] - p[2]);
    });
    const size = () =>
      Math.sqrt(model.energies()[model.terms.findIndex(({ name }) => name === 'eddyCurrent')]);
    push(model, 0.2 / rate);
    const before = size();
    push(model, 0.2 / rate);
    return { factor: size() / before, indicator: indicators(model).eddyCurrent };
  });
}

/** The elastic indicator of a solid in equilibrium. */
export function elasticIndicator(mesh, materials, boundaries, m = [0, 0, 1]) {
  const scenario = {
    mesh,
    materials: { ...materials, all: { Ms, A: 0, ...SOLID, ...materials.all } },
    physics: { magnetostriction: { boundaries } },
    initial: { m },
    solver: { scheme: 'rotation' },
  };
  return inspect(scenario, PLUGINS, (model) => indicators(model).elastic);
}

/** That of a periodic slab, which has no edge to make the stress singular. */
export function slabIndicator(n) {
  const mesh = { box: [2 * L, L / n, L / 2], cells: [2 * n, 1, n / 2], periodic: ['x', 'y'] };
  return elasticIndicator(mesh, {}, {}, { expr: ['cos(pi*x/2e-7)', 0, 'sin(pi*x/2e-7)'] });
}
