import type { EdgeSpace } from './edge-space.js';

/** The value of an edge, as weights of a few free parameters. */
export type Combination = ReadonlyMap<number, number>;

export const ZERO: Combination = new Map();
/** Of the edges ab, ac, bc in the circulation round a face. */
const SIGNS = [1, -1, 1];

function sum(terms: readonly (readonly [Combination, number])[]): Combination {
  if (terms.every(([value]) => value.size === 0)) return ZERO;
  const total = new Map<number, number>();
  for (const [value, factor] of terms)
    for (const [key, weight] of value) total.set(key, (total.get(key) ?? 0) + factor * weight);
  // The weights are small whole numbers, or ratios of them.
  return new Map([...total].filter(([, weight]) => Math.abs(weight) > 1e-9));
}

/**
 * Completes `values` to the general field without curl in `elements`. A face with two known edges
 * fixes the third; where that stalls, an edge becomes a parameter. The parameters that survive all
 * faces are the currents through the holes of the region, so no cuts have to be given.
 */
export function completeCurlFree(
  space: EdgeSpace,
  elements: readonly number[],
  values: (Combination | undefined)[],
): void {
  const faces = elements.flatMap((element) =>
    [0, 1, 2, 3].map((c) => space.faceEdges(4 * element + c)),
  );
  const facesAt = Array.from({ length: space.size }, (): number[][] => []);
  for (const face of faces) for (const edge of face) facesAt[edge].push(face);
  const circulation = (face: number[], factor: number): Combination =>
    sum(face.map((edge, i) => [values[edge] ?? ZERO, factor * SIGNS[i]]));
  const spread = (queue: number[]): void => {
    for (const known of queue) {
      for (const face of facesAt[known]) {
        const open = face.findIndex((edge) => !values[edge]);
        if (open < 0 || open !== face.findLastIndex((edge) => !values[edge])) continue;
        values[face[open]] = circulation(face, -SIGNS[open]);
        queue.push(face[open]);
      }
    }
  };
  spread(values.flatMap((value, edge) => (value ? [edge] : [])));
  facesAt.forEach(({ length }, edge) => {
    if (length === 0 || values[edge]) return;
    values[edge] = new Map([[edge, 1]]);
    spread([edge]);
  });
  for (const face of faces) {
    const relation = circulation(face, 1);
    if (relation.size === 0) continue;
    const key = Math.max(...relation.keys());
    values.forEach((value, edge) => {
      if (!value?.has(key)) return;
      values[edge] = sum([
        [value, 1],
        [relation, -value.get(key)! / relation.get(key)!],
      ]);
    });
  }
}
