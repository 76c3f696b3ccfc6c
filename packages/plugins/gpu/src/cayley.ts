import type { Queue } from './queue.js';

/**
 * The kernel `cayley`. The host adds the part that is linear in v, and takes out the rounding
 * error along m by giving each spin the length that it had. For a tangent v, what is left is
 * of second order in the turn.
 */
export function cayley(
  queue: Queue,
  nodes: number,
  m: Float64Array,
  v: Float64Array,
  step: number,
  out: Float64Array,
): void {
  const [directions, halves] = [new Float32Array(3 * nodes), new Float32Array(3 * nodes)];
  for (let i = 0; i < 3 * nodes; i++) {
    directions[i] = m[i];
    halves[i] = 0.5 * step * v[i];
  }
  const rest = queue.take(queue.launch('cayley', nodes, directions, halves));
  for (let i = 0; i < 3 * nodes; i += 3) {
    let before = 0,
      after = 0;
    for (let r = i; r < i + 3; r++) {
      before += m[r] ** 2;
      out[r] = m[r] + (step * v[r] + rest[r]);
      after += out[r] ** 2;
    }
    for (let r = i; r < i + 3; r++) out[r] *= Math.sqrt(before / after);
  }
}
