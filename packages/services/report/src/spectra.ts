import { spectrum, type Peak } from '@spinloom/analysis';
import { InputError } from '@spinloom/core';
import { extent, rowsByStage, type Chart } from '@spinloom/graphics';
import { spectrumChart } from './analysis-plots.js';
import { columnOf, type Result } from './result.js';

/** Smaller swings of the mean m are round-off. */
const STILL = 1e-10;

export interface StageSpectrum {
  stage: number;
  chart: Chart;
  /** The component with the highest peak, and its peaks, strongest first. */
  column: string;
  peaks: Peak[];
}

/** How far a signal swings, if it turns back often enough to have a frequency. */
function oscillation(y: readonly number[]): number {
  const [low, high] = extent([y]);
  const slack = Math.max(STILL, 1e-3 * (high - low));
  let [turns, rising, extreme] = [0, y[1] > y[0], y[0]];
  for (const value of y) {
    const gain = rising ? value - extreme : extreme - value;
    if (gain < -slack) [turns, rising] = [turns + 1, !rising];
    if (gain > 0 || gain < -slack) extreme = value;
  }
  return turns >= 4 ? high - low : 0;
}

function stageSpectrum(result: Result, stage: number, rows: number[]): StageSpectrum | undefined {
  const pick = (name: string): number[] => {
    const values = columnOf(result, name);
    return rows.map((row) => values[row]);
  };
  const t = pick('t');
  if (!(t.at(-1)! > t[0])) return undefined;
  const signals = ['mx', 'my', 'mz'].map((name) => ({ name, swing: oscillation(pick(name)) }));
  const lead = signals.reduce((a, b) => (b.swing > 1.001 * a.swing ? b : a));
  if (lead.swing === 0) return undefined;
  const found = spectrum(t, pick(lead.name), { peaks: 4 });
  if (found.peaks.length === 0) return undefined;
  const chart = spectrumChart({ ...found, column: lead.name, unit: '', stage });
  return { stage, chart, column: lead.name, peaks: found.peaks };
}

/** For each stage in which the mean m oscillates, the spectrum of the component that swings most. */
export function spectraOf(result: Result): StageSpectrum[] {
  if (result.thinned) return [];
  return [...rowsByStage(result.table)].flatMap(([stage, rows]) => {
    try {
      return stageSpectrum(result, stage, rows) ?? [];
    } catch (error) {
      // Too few rows, or uneven ones, have no spectrum.
      if (error instanceof InputError) return [];
      throw error;
    }
  });
}
