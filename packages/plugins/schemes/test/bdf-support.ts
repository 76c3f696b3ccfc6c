import { massMatrix } from '@spinloom/fem';
import {
  at,
  chain,
  distance,
  each,
  forms,
  macrospin,
  nodal,
  scaled,
  solve,
} from './schemes-support.js';

export const bdf = (options) => ({ scheme: 'bdf', ...options });

/** Karch's macrospin: the steps, and the largest errors of m and of its length. */
export async function macrospinRun(options, k, duration = 80) {
  const exact = (t) => {
    const omega = -10 / (1 + 0.01 ** 2);
    const s = 0.01 * omega * t + Math.atanh(1 / Math.hypot(0.05, 1));
    const phi = Math.PI / 2 + omega * t;
    return [Math.cos(phi), Math.sin(phi), Math.sinh(s)].map((x) => x / Math.cosh(s));
  };
  const problem = macrospin(0.01, [0, 0.05, 1], [0, 0, -10]);
  const { path, last } = await solve(problem, bdf(options), k, duration);
  const most = (f) => path.reduce((top, step) => Math.max(top, f(at(step.to, 0), step)), 0);
  return {
    steps: path.length,
    order: last.order,
    error: most((m, { t, k }) => distance(m, exact(t + k))),
    length: most((m) => Math.abs(Math.hypot(...m) - 1)),
  };
}

/** The orders between errors at steps that halve. */
export const orders = (errors) => errors.slice(1).map((error, i) => Math.log2(errors[i] / error));

/**
 * Karch's manufactured solution on a bar of n cells, for some counts of steps. In H¹ at T = 0.1: the
 * errors, and the gaps between successive runs, which the mesh does not blur.
 */
export async function manufactured(options, n, counts) {
  const [alpha, T, omega] = [0.2, 0.1, 30 * Math.PI];
  const z = '(z/1e-9)';
  const [q, q1, q2] = [`(${z}^3 - 1.5*${z}^2 + 0.25)`, `(3*${z}^2 - 3*${z})`, `(6*${z} - 3)`];
  const r = `sqrt(1 - ${q}^2)`;
  const [S, C] = ['sin', 'cos'].map((f) => `${f}(${omega}*t/1e-12)`);
  // α ∂m/∂t + m×∂m/∂t − Δm.
  const f = [
    `${omega}*${q}*(${r}*${S} - ${alpha}*${C}) + ${q2}*${S}`,
    `${omega}*${q}^2 + (${q1}^2 + ${q}*${q2})/${r} + (${q}*${q1})^2/${r}^3`,
    `${omega}*${q}*(${r}*${C} + ${alpha}*${S}) + ${q2}*${C}`,
  ];
  const problem = {
    mesh: chain(n),
    materials: scaled(alpha),
    initial: { m: { expr: [0, r, `-${q}`] } },
    field: { expr: f, unit: 'T' },
    keep: false,
  };
  const runs = await each(counts, (count) => solve(problem, bdf(options), T / count, T));
  const [{ m: first, space }] = runs;
  const exact = nodal(first, (node) => {
    const x = space.points[3 * node + 2] / 1e-9;
    const size = x ** 3 - 1.5 * x ** 2 + 0.25;
    return [0, Math.sqrt(1 - size ** 2), size];
  }).flat();
  const { L, M, gap } = forms(space);
  const H1 = (u, v) => L(u, v) + M(u, v);
  return {
    errors: runs.map(({ m }) => gap(m, exact, H1)),
    gaps: runs.slice(1).map(({ m }, i) => gap(m, runs[i].m, H1)),
  };
}

/** (m·v, ψ) for each hat function ψ, over its integral. The mean of φa φb φc is 6, 2 or 1 over 120. */
export function weakProducts(space, m, v) {
  const out = new Float64Array(space.size);
  for (const element of space.elements) {
    for (let triple = 0; triple < 64; triple++) {
      const corners = [triple >> 4, (triple >> 2) & 3, triple & 3];
      const [i, j, l] = corners.map((corner) => space.unknown(element, corner));
      const weight = (space.mesh.volumes[element] * [6, 2, 1][new Set(corners).size - 1]) / 120;
      for (let d = 0; d < 3; d++) out[i] += weight * m[3 * j + d] * v[3 * l + d];
    }
  }
  const sizes = massMatrix(space).diagonal();
  return out.map((value, i) => value / sizes[i]);
}
