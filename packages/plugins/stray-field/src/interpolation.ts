import type { LayerRow } from '@spinloom/fem';
import { MatrixBuilder, type SparseMatrix } from '@spinloom/linalg';
import type { Boundary } from './boundary.js';

export const INTERPOLATIONS = ['nodal', 'clement', 'scott-zhang', 'l2'] as const;
export type Interpolation = (typeof INTERPOLATIONS)[number];

/**
 * For each boundary node, the mean of a function that becomes its value there. Each keeps
 * constants. The rows of `l2` still have to be solved with the mass matrix.
 */
export function interpolationRows(
  { nodes, triangles, areas, nodeAreas }: Boundary,
  kind: Interpolation,
): LayerRow[] {
  if (kind === 'nodal') return nodes.map((_, z) => z);
  const rows = nodes.map((): Exclude<LayerRow, number> => []);
  triangles.forEach((corners, triangle) =>
    corners.forEach((z, a) => {
      if (kind === 'scott-zhang' && rows[z].length > 0) return;
      const share = areas[triangle] / nodeAreas[z];
      const [own, other] = {
        clement: [share / 3, share / 3],
        'scott-zhang': [9, -3],
        l2: [share, 0],
      }[kind];
      rows[z].push({ triangle, weights: corners.map((_, b) => (a === b ? own : other)) });
    }),
  );
  return rows;
}

/** The rows, each times its `scale`, applied to piecewise linear functions. */
export function rowsOnLinears(
  { nodes, triangles }: Boundary,
  rows: readonly LayerRow[],
  scale?: ArrayLike<number>,
): SparseMatrix {
  const builder = new MatrixBuilder(rows.length, nodes.length);
  rows.forEach((row, i) => {
    const factor = scale?.[i] ?? 1;
    if (typeof row === 'number') return builder.add(i, row, factor);
    for (const { triangle, weights } of row) {
      const total = weights[0] + weights[1] + weights[2];
      triangles[triangle].forEach((z, b) =>
        builder.add(i, z, (factor * (total + weights[b])) / 12),
      );
    }
  });
  return builder.build();
}
