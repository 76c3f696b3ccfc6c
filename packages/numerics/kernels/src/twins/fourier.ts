// Fourier transforms of a field of 3-vectors on a grid. Lengths have no prime factor above 5.
//
// `shape` is nx, ny, nz (the grid), px, py, pz (with padding), and the length of a spectral row: a
// multiple of 4 above px/2. The field is real[3((z·ny + y)·nx + x) + c], its spectrum is
// re and im[((c·pz + z)·py + y)·row + kx], and `twiddles` holds exp(−2πi j/n) as pairs.

/** The longest transform, for which each thread has room. */
export const LONGEST_TRANSFORM = 8192;

/** The transform of `input`, whose entries are `stride` apart in the table of twiddles, by splitting off a factor. */
function transform(input: number[][], twiddles: Float64Array, stride = 1): number[][] {
  const n = input.length;
  if (n === 1) return input;
  const radix = [2, 3, 5].find((factor) => n % factor === 0)!;
  const parts = Array.from({ length: radix }, (_, r) =>
    transform(
      input.filter((_, j) => j % radix === r),
      twiddles,
      stride * radix,
    ),
  );
  return input.map((_, k) => {
    let re = 0,
      im = 0;
    parts.forEach((part, r) => {
      const [a, b] = part[k % part.length];
      const w = 2 * stride * ((r * k) % n);
      re += a * twiddles[w] - b * twiddles[w + 1];
      im += a * twiddles[w + 1] + b * twiddles[w];
    });
    return [re, im];
  });
}

function forEachLine(
  begin: number,
  end: number,
  [nx, ny, nz, , py, pz, row]: Int32Array,
  visit: (real: number, spectral: number) => void,
): void {
  for (let line = 8 * begin; line < Math.min(8 * end, 3 * ny * nz); line++) {
    const [c, gridRow] = [line % 3, Math.floor(line / 3)];
    visit(3 * gridRow * nx + c, ((c * pz + Math.floor(gridRow / ny)) * py + (gridRow % ny)) * row);
  }
}

/** Along x, from the real field to the frequencies 0 to px/2. An item is eight lines. */
export function rowsForward(
  begin: number,
  end: number,
  shape: Int32Array,
  twiddles: Float64Array,
  real: Float64Array,
  re: Float64Array,
  im: Float64Array,
): void {
  const [nx, , , px] = shape;
  forEachLine(begin, end, shape, (from, to) => {
    const spectrum = transform(
      Array.from({ length: px }, (_, x) => [x < nx ? real[from + 3 * x] : 0, 0]),
      twiddles,
    );
    for (let k = 0; k <= px / 2; k++) [re[to + k], im[to + k]] = spectrum[k];
  });
}

/** The way back, times px. */
export function rowsBackward(
  begin: number,
  end: number,
  shape: Int32Array,
  twiddles: Float64Array,
  real: Float64Array,
  re: Float64Array,
  im: Float64Array,
): void {
  const [nx, , , px] = shape;
  forEachLine(begin, end, shape, (to, from) => {
    const conjugate = Array.from({ length: px }, (_, k) =>
      k <= px / 2 ? [re[from + k], -im[from + k]] : [re[from + px - k], im[from + px - k]],
    );
    transform(conjugate, twiddles)
      .slice(0, nx)
      .forEach(([value], x) => (real[to + 3 * x] = value));
  });
}

/**
 * In place along an axis of length n whose entries are `stride` apart. It reads `inputs` entries,
 * takes the rest as 0, and writes `outputs`. Each component has `size` entries, of which the first
 * `slabs`·n·stride are transformed. An item is four neighbouring columns. With re and im swapped it
 * transforms backward.
 */
export function columns(
  begin: number,
  end: number,
  twiddles: Float64Array,
  re: Float64Array,
  im: Float64Array,
  n: number,
  stride: number,
  inputs: number,
  outputs: number,
  slabs: number,
  size: number,
): void {
  for (let column = 4 * begin; column < 4 * end; column++) {
    const slab = Math.floor(column / stride);
    const start = Math.floor(slab / slabs) * size + (slab % slabs) * n * stride + (column % stride);
    const spectrum = transform(
      Array.from({ length: n }, (_, j) =>
        j < inputs ? [re[start + j * stride], im[start + j * stride]] : [0, 0],
      ),
      twiddles,
    );
    for (let j = 0; j < outputs; j++)
      [re[start + j * stride], im[start + j * stride]] = spectrum[j];
  }
}

/**
 * out_i = Σ_j T_ij in_j over layers, at each of `size` frequencies. T_ij is six planes: xx, yy, zz,
 * yz, xz, xy. Between different layers yz and xz count as imaginary. An item is two frequencies.
 */
export function multiplySpectra(
  begin: number,
  end: number,
  tensors: Float64Array,
  layers: number,
  size: number,
  re: Float64Array,
  im: Float64Array,
  outRe: Float64Array,
  outIm: Float64Array,
): void {
  const planes = [0, 5, 4, 5, 1, 3, 4, 3, 2];
  for (let f = 2 * begin; f < 2 * end; f++) {
    for (let out = 0; out < 3 * layers; out++) {
      let sumRe = 0,
        sumIm = 0;
      for (let from = 0; from < 3 * layers; from++) {
        const [i, j] = [out % layers, from % layers];
        const plane = planes[3 * Math.floor(out / layers) + Math.floor(from / layers)];
        const t = tensors[(6 * (i * layers + j) + plane) * size + f];
        const imaginary = i !== j && (plane === 3 || plane === 4);
        sumRe += t * (imaginary ? -im[from * size + f] : re[from * size + f]);
        sumIm += t * (imaginary ? re[from * size + f] : im[from * size + f]);
      }
      outRe[out * size + f] = sumRe;
      outIm[out * size + f] = sumIm;
    }
  }
}
