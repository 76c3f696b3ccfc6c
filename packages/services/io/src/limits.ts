import { MeshError } from '@spinloom/mesh';

/** docs/reference/limits.md states these. */
export const MAX_BYTES = { scenario: 2 * 2 ** 20, table: 64 * 2 ** 20, data: 384 * 2 ** 20 };

export const MOST = {
  nodes: 15_000_000,
  tetrahedra: 10_000_000,
  elements: 20_000_000,
  // A VTK file tells the kinds of its cells only after listing them.
  cells: 10_000_000,
  'grid cells': 32_000_000,
  'groups or entities': 1_000_000,
  arrays: 10_000,
  rows: 2_000_000,
  columns: 1000,
  'table cells': 8_000_000,
};
export type Counted = keyof typeof MOST;

/** Returns a count that is within its limit. */
export function limit(what: Counted, count: number, line?: () => number | undefined): number {
  if (count <= MOST[what]) return count;
  throw new MeshError(
    `The file has or announces ${count} ${what}; the limit is ${MOST[what]}.`,
    'Use a smaller one, or export it again if this number is wrong.',
    line?.(),
  );
}
