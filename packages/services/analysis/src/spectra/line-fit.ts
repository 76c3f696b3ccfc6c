// The transform of a damped oscillation a·zⁿ is exactly a(1 − zᴺ)/(1 − z/w) at the bins w. So a rational
// fit round a maximum gives frequency and damping free of the window and of the length of the record.
import {
  expm1,
  leastSquares,
  log1p,
  minus,
  modulus,
  monicRoots,
  over,
  scaled,
  times,
  type Complex,
} from './complex.js';
import type { Maximum } from './maxima.js';

/** In bins, with the height that the line has without a window. */
export type Line = Omit<Maximum, 'bin'>;

const MOST_POLES = 4;
/** Shares of the data that a fit may leave: to need no further pole, to split a maximum, and to count at all. */
const MISFIT = { exact: 1e-5, splits: 1e-3, counts: 0.03 };

interface Band {
  length: number;
  centre: number;
  reach: number;
  /** For each bin: its distance from the centre, and the transform there. */
  offsets: number[];
  data: Complex[];
}

/** The mean of exp(n·exponent) over n = 0 … length − 1. */
function meanOfSeries(exponent: Complex, length: number): Complex {
  if (modulus(exponent) === 0) return [1, 0];
  return scaled(over(expm1(scaled(exponent, length)), expm1(exponent)), 1 / length);
}

/** Levy's linear fit of data·Q = P for the poles, then a fit of their amplitudes over a sloping background. */
function fitPoles(band: Band, poles: number): { lines: Line[]; misfit: number } {
  const { length, reach, offsets, data } = band;
  const turn = (2 * Math.PI) / length;
  const s = offsets.map((offset) => scaled(expm1([0, turn * offset]), 1 / (turn * reach)));
  const powers = [s.map((x): Complex => [(0.1 + modulus(x) ** 2) ** (-poles / 2), 0])];
  for (let k = 0; k <= poles; k++) powers.push(powers[k].map((x, i) => times(x, s[i])));
  const loaded = powers.map((power) => power.map((x, i) => times(x, data[i])));
  const { weights } = leastSquares([...powers, ...loaded.slice(0, poles)], loaded[poles]);
  const exponents = monicRoots(weights.slice(-poles).map((weight) => scaled(weight, -1))).map(
    (root) => log1p(scaled(root, turn * reach)),
  );
  const background = [s.map((): Complex => [1, 0]), s];
  const shapes = exponents.map((exponent) =>
    offsets.map((offset) => meanOfSeries(minus(exponent, [0, turn * offset]), length)),
  );
  const fit = leastSquares([...shapes, ...background], data);
  return {
    misfit: fit.distance / leastSquares(background, data).distance,
    lines: exponents.map(([growth, angle], k) => ({
      centre: band.centre + angle / turn,
      width: (-2 * growth) / turn,
      height: 2 * modulus(times(fit.weights[k], meanOfSeries([growth, 0], length))),
    })),
  };
}

/**
 * The damped oscillations that make up a maximum; none if it is no sum of a few. `transform` is that
 * of the signal without a window, over its length.
 */
export function fitLines(transform: Float64Array, { bin, width }: Maximum): Line[] {
  const length = transform.length / 2;
  const reach = Math.max(8, Math.ceil(2 * width));
  const offsets = Array.from({ length: 2 * reach + 1 }, (_, i) => i - reach).filter(
    (offset) => bin + offset > 0 && bin + offset <= length / 2,
  );
  const data = offsets.map((offset): Complex => {
    const place = 2 * (bin + offset);
    return [transform[place], transform[place + 1]];
  });
  const band = { length, centre: bin, reach, offsets, data };
  const highest = 2 * data.reduce((largest, x) => Math.max(largest, modulus(x)), 0);
  let best = { lines: [] as Line[], misfit: Infinity };
  for (let poles = 1; poles <= MOST_POLES && 2 * poles + 4 < offsets.length; poles++) {
    const { lines, misfit } = fitPoles(band, poles);
    const near = lines
      .filter(({ centre }) => centre > 1 && Math.abs(centre - bin) <= Math.max(3, width))
      .sort((a, b) => b.height - a.height);
    // Lines far above the data cancel each other: they describe a frequency that drifts.
    const sound = near.length > 0 && near[0].height < 2 * highest;
    if (sound && misfit < Math.min(MISFIT.counts, best.misfit / 3)) best = { lines: near, misfit };
    if (best.misfit < MISFIT.exact) break;
  }
  const { lines, misfit } = best;
  return lines.filter(
    ({ height }, k) => k === 0 || (misfit < MISFIT.splits && height > 0.05 * lines[0].height),
  );
}
