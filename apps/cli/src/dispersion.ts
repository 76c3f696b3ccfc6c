import { dispersionOf, plotDispersion, type DispersionOptions } from '@spinloom/spinloom';
import {
  amplitudeHeading,
  gigahertz,
  printJson,
  printTable,
  save,
  withFlags,
  type OutputFlags,
} from './analysis-output.js';

export type DispersionFlags = DispersionOptions & OutputFlags;

export function showDispersion(folder: string, flags: DispersionFlags): void {
  const found = withFlags(flags, () => dispersionOf(folder, flags));
  const { wavenumbers, frequencies, amplitudes, peaks, column, unit, stage, warnings } = found;
  for (const warning of warnings) console.error(`warning: ${warning}`);
  save(flags.csv, '.csv', () => {
    const rows = wavenumbers.map((k, i) =>
      frequencies.map((frequency, j) => `${k},${frequency},${amplitudes[i][j]}\n`).join(''),
    );
    return `wavenumber (rad/m),frequency (Hz),${amplitudeHeading(unit)}\n${rows.join('')}`;
  });
  save(flags.plot, '.svg', () => plotDispersion(found));
  if (flags.json) return printJson(found);
  const [from, to] = [found.from, found.to].map((end) =>
    end.map((x) => Number((x * 1e9).toPrecision(4))).join(', '),
  );
  console.log(`${column} in stage ${stage}, from [${from}] to [${to}] nm`);
  printTable([
    ['k (rad/µm)', 'peaks (GHz)'],
    ...wavenumbers
      .map((k, i) => [
        (k / 1e6).toFixed(2),
        ...peaks[i].map(({ frequency }) => gigahertz(frequency).padStart(9)),
      ])
      .filter((row) => row.length > 1),
  ]);
}
