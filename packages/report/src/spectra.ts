import { spectrum, type Peak } from '@spinloom/analysis';
import { InputError } from '@spinloom/core';
import { extent, formatValue, rowsByStage, type Chart } from '@spinloom/graphics';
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
  const { peaks, frequencies, amplitudes, resolution, window, warnings } = spectrum(
    t,
    pick(lead.name),
    { peaks: 4 },
  );
  if (peaks.length === 0) return undefined;
  const heightAt = ({ frequency }: Peak): number => {
    const j = Math.floor(frequency / resolution);
    return Math.max(amplitudes[j], amplitudes[j + 1] ?? 0);
  };
  const tallest = Math.max(...peaks.map(heightAt));
  const shown = peaks.filter((peak) => heightAt(peak) > 0.01 * tallest);
  const reach = Math.max(20 * resolution, ...shown.map(({ frequency }) => 2 * frequency));
  const count = Math.ceil(reach / resolution) + 1;
  // A label that would cover a stronger one is left out.
  const covers = (a: Peak, b: Peak): boolean =>
    Math.abs(a.frequency - b.frequency) < 0.13 * reach &&
    Math.abs(heightAt(a) - heightAt(b)) < 0.08 * tallest;
  const chart: Chart = {
    title: `Spectrum of ${lead.name}, stage ${stage}`,
    note: [
      `Resolution ${formatValue(resolution, 'Hz', 3)}, ${window === 'hann' ? 'Hann' : 'no'} window.`,
      ...warnings,
    ].join(' '),
    x: { label: 'frequency', unit: 'Hz' },
    y: { label: 'amplitude', unit: '' },
    series: [{ name: 'amplitude', x: frequencies.slice(0, count), y: amplitudes.slice(0, count) }],
    labels: shown
      .filter((peak, i) => !shown.slice(0, i).some((other) => covers(peak, other)))
      .map((peak) => ({
        x: peak.frequency,
        y: heightAt(peak),
        text: formatValue(peak.frequency, 'Hz'),
      })),
  };
  return { stage, chart, column: lead.name, peaks };
}

/** For each stage in which the mean m oscillates, the spectrum of the component that swings most. */
export function spectraOf(result: Result): StageSpectrum[] {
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
