/** A maximum of an amplitude spectrum, with its place and its width at half power in bins. */
export interface Maximum {
  bin: number;
  centre: number;
  width: number;
  height: number;
}

/** The lowest value on the way from a bin to the next higher one, or to the end. */
function saddle(heights: Float64Array, bin: number, step: number): number {
  let lowest = heights[bin];
  for (let j = bin + step; j >= 1 && heights[j] <= heights[bin]; j += step)
    lowest = Math.min(lowest, heights[j]);
  return lowest;
}

/** Where the power has fallen to half. */
function flank(heights: Float64Array, bin: number, step: number): number {
  const level = Math.SQRT1_2 * heights[bin];
  let j = bin;
  while (heights[j + step] > level) j += step;
  if (heights[j + step] === undefined) return j;
  return j + (step * (heights[j] - level)) / (heights[j] - heights[j + step]);
}

/**
 * The highest maxima that stand `contrast` times above the saddles on both sides. Bins 0 and 1 hold
 * the mean and the drift.
 */
export function findMaxima(heights: Float64Array, contrast: number, count: number): Maximum[] {
  const candidates = Array.from(heights.keys())
    .filter((j) => j >= 2 && heights[j] > heights[j - 1] && heights[j] >= heights[j + 1])
    .sort((i, j) => heights[j] - heights[i]);
  const maxima: Maximum[] = [];
  for (const bin of candidates) {
    if (maxima.length === count) break;
    const height = heights[bin];
    if (height < contrast * Math.max(saddle(heights, bin, -1), saddle(heights, bin, 1))) continue;
    const [low, high] = [flank(heights, bin, -1), flank(heights, bin, 1)];
    const [before, after] = [heights[bin - 1], heights[bin + 1]];
    // Grandke's interpolation is exact for a steady tone under Hann's window.
    const offset = (2 * (after - before)) / (before + 2 * height + after);
    const centre = high - low < 3 ? bin + offset : (low + high) / 2;
    maxima.push({ bin, centre, width: high - low, height });
  }
  return maxima;
}
