import FFT from 'fft.js';

/**
 * Returns the transform X_j = Σ x_n exp(−2πi jn/length) for any length, by Bluestein's convolution.
 * Real and imaginary parts alternate in its argument and in its result.
 */
export function fourierTransform(length: number): (x: Float64Array) => Float64Array {
  const size = 2 ** Math.ceil(Math.log2(2 * length));
  const fft = new FFT(size);
  const [chirp, kernel, a, b] = [length, size, size, size].map((n) => new Float64Array(2 * n));
  for (let n = 0; n < length; n++) {
    const angle = (Math.PI * ((n * n) % (2 * length))) / length;
    chirp.set([Math.cos(angle), -Math.sin(angle)], 2 * n);
    for (const place of [n, (size - n) % size])
      a.set([Math.cos(angle), Math.sin(angle)], 2 * place);
  }
  fft.transform(kernel, a);
  return (x) => {
    multiply(x, chirp, a.fill(0));
    fft.transform(b, a);
    fft.inverseTransform(a, multiply(b, kernel, b));
    return multiply(a, chirp, new Float64Array(2 * length));
  };
}

function multiply(x: Float64Array, factors: Float64Array, out: Float64Array): Float64Array {
  for (let i = 0; i < factors.length; i += 2) {
    const re = x[i] * factors[i] - x[i + 1] * factors[i + 1];
    out[i + 1] = x[i] * factors[i + 1] + x[i + 1] * factors[i];
    out[i] = re;
  }
  return out;
}

/** Weights that sum to 1. */
export function windowOf(kind: 'hann' | 'none', length: number): Float64Array {
  return new Float64Array(length).map(
    (_, n) => (kind === 'hann' ? 2 * Math.sin((Math.PI * n) / length) ** 2 : 1) / length,
  );
}

/** A real signal less its weighted mean, times the window, as a complex one. */
export function windowed(values: ArrayLike<number>, window: Float64Array): Float64Array {
  // Taking off the first value first leaves exactly 0 of a constant.
  const mean = window.reduce((sum, weight, n) => sum + weight * (values[n] - values[0]), 0);
  const signal = new Float64Array(2 * window.length);
  window.forEach((weight, n) => (signal[2 * n] = weight * (values[n] - values[0] - mean)));
  return signal;
}
