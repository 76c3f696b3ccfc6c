// The memory bandwidth of the machine, and the bytes that a kernel has to move.
import { createWasmBackend, Front } from '../../packages/numerics/kernels/dist/index.js';

/** In bytes per millisecond: the best of ten passes that read 512 MiB as four streams. */
export async function measureBandwidth(threads) {
  const backend = await createWasmBackend(threads);
  const [n, span] = [2 ** 24, 2 ** 12];
  const [streams, partial] = [backend.f64(4 * n).fill(1), backend.f64((4 * n) / span)];
  let best = Infinity;
  for (let pass = 0; pass < 10; pass++) {
    const start = performance.now();
    backend.kernels.dots(n / span, partial, span, n, streams, 4, streams);
    best = Math.min(best, performance.now() - start);
  }
  backend.dispose();
  return streams.byteLength / best;
}

function triangularSolve([count, runStart, fronts]) {
  let numbers = 0;
  for (let f = Front.width * runStart[0]; f < Front.width * runStart[count]; f += Front.width)
    numbers +=
      fronts[f + Front.pivots] * ((fronts[f + Front.pivots] + 1) / 2 + fronts[f + Front.border]);
  return 8 * numbers;
}

/** Each array once, however often it is passed. */
const eachArray = (values) =>
  [...new Set(values)].reduce((sum, value) => sum + (value.byteLength ?? 0), 0);
/** The same, but of the basis only `vectors` vectors of `bytes` each. */
const partOfBasis = (values, basis, vectors, bytes) =>
  eachArray(values) - basis.byteLength + vectors * bytes;

const SPECIAL = {
  forwardFronts: triangularSolve,
  backwardFronts: triangularSolve,
  factorFronts: () => NaN,
  dots: ([, , , n, , count]) => 8 * n * (count + 1),
  combine: ([n, , , , count]) => 8 * n * (count + 1),
  narrow: ([n]) => 40 * n,
  arnoldiProduct: (values) => partOfBasis(values, values[10], values[11] + 1, 16 * values[2]),
  orthogonalise: ([, , n, , count]) => 16 * n * (count + 1),
  widen: ([n, , , count]) => n * (16 * count + 24),
};

/** A lower bound: what is both read and written counts once. */
export const bytesMoved = (name, values) => (SPECIAL[name] ?? eachArray)(values);
