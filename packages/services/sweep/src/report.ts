// The report.html of a sweep.
import { suggest } from '@spinloom/core';
import { formatValue, type Axis, type Chart } from '@spinloom/graphics';
import {
  chartFigure,
  facts,
  grid,
  listing,
  notice,
  page,
  section,
  table,
  type Cell,
} from '@spinloom/report';
import {
  resultColumns,
  sweptColumns,
  textOf,
  type SweepColumn,
  type SweepPoint,
} from './combined.js';
import type { Plan } from './plan.js';
import { keysOf, type Values } from './points.js';
import { pointName } from './store.js';

/** What is plotted unless the sweep says otherwise. */
const USUAL =
  /^(m[xyz]|E_total|stages\.\d+\.(peakFrequency|mode[1-4]|coerciveField|switchingField|remanence))$/;

const describe = (values: Values): string => Object.values(values).map(textOf).join(', ');
const shortened = (text: string): string => (text.length > 24 ? `${text.slice(0, 23)}…` : text);

/** The abscissa of an axis: a number that tells its values apart, or else their names. */
function abscissaOf(values: readonly Values[], { sweep }: Plan): { axis: Axis; x: number[] } {
  const column = sweptColumns(values).find(
    ({ cells }) =>
      cells.every((cell) => typeof cell === 'number') && new Set(cells).size === cells.length,
  );
  if (!column) {
    const categories = values.map((each) => shortened(describe(each)));
    return {
      axis: { label: keysOf(values).join(', '), unit: '', categories },
      x: [...values.keys()],
    };
  }
  const x = column.cells as number[];
  const [least, next, most] = [0, x.length >> 1, -1].map((i) => x.toSorted((a, b) => a - b).at(i)!);
  // A list such as 0.001, 0.01, 0.1 is logarithmic without saying so.
  const crowded = least > 0 && most >= 100 * least && next < 0.2 * most;
  const given = sweep[column.name];
  const log = crowded || (given && 'scale' in given && given.scale === 'log');
  return { axis: { label: column.name, unit: column.unit, log }, x };
}

/** Each column against the axis with the most values, with a curve for each value of the others. */
function chartsOf(plan: Plan, columns: readonly SweepColumn[]): Chart[] {
  const { axes } = plan;
  const lead = axes.reduce((best, axis, i) => (axis.length > axes[best].length ? i : best), 0);
  const { axis, x } = abscissaOf(axes[lead], plan);
  const order = [...x.keys()].sort((a, b) => x[a] - x[b]);
  const stride = axes.slice(lead + 1).reduce((product, { length }) => product * length, 1);
  const others = keysOf(axes.filter((_, i) => i !== lead).flat());
  const starts = [...plan.points.keys()].filter((row) => Math.floor(row / stride) % x.length === 0);
  const nameOf = (row: number): string =>
    others
      .filter((key) => key in plan.points[row])
      .map(
        (key) => `${/[^.]+(\.\d+)*$/.exec(key)?.[0]} = ${shortened(textOf(plan.points[row][key]))}`,
      )
      .join(', ');
  return columns.map(({ name, unit, cells }) => {
    const label = name.replace(/^stages\.\d+\./, '');
    return {
      title: label === name ? `Final ${name}` : name,
      x: axis,
      y: { label, unit },
      markers: true,
      series: starts.map((start) => ({
        name: others.length > 0 ? nameOf(start) || 'unchanged' : label,
        x: order.map((i) => x[i]),
        y: order.map((i) => Number(cells[start + i * stride] ?? NaN)),
      })),
    };
  });
}

/** `points` are in the order of the plan. */
export function sweepReport(
  name: string,
  status: string,
  plan: Plan,
  points: readonly SweepPoint[],
): { html: string; warnings: string[] } {
  const columns = resultColumns(points);
  const names = columns.map((column) => column.name);
  const warnings = (plan.plot ?? [])
    .filter((wanted) => names.length > 0 && !names.includes(wanted))
    .map((wanted) => `There is no column "${wanted}" to plot. ${suggest(wanted, names)}`);
  const ofStage = (column: SweepColumn): number => Number(column.name.startsWith('stages.'));
  const plotted = plan.plot
    ? plan.plot.flatMap((wanted) => columns.filter((column) => column.name === wanted))
    : columns.filter((column) => USUAL.test(column.name)).sort((a, b) => ofStage(b) - ofStage(a));
  const keys = keysOf(plan.points);
  const rows = points.map(({ point, values, status, error, warnings }, row): Cell[] => [
    status === 'completed'
      ? { text: pointName(point), link: `${pointName(point)}/report.html` }
      : pointName(point),
    ...keys.map((key) => (key in values ? textOf(values[key]) : '')),
    ...plotted.map(({ cells, unit }) =>
      cells[row] === undefined ? '' : formatValue(Number(cells[row]), unit),
    ),
    error ? `${status}: ${error}` : warnings.length > 0 ? `${status}, with warnings` : status,
  ]);
  const count = (wanted: string): [string, number] => [
    wanted,
    points.filter((each) => each.status === wanted).length,
  ];
  const ofPoints = [...new Set(points.flatMap((point) => point.warnings))];
  const html = page(name, status, [
    facts([
      ['points', points.length],
      ...['completed', 'failed', 'pending'].map(count).filter(([, n]) => n > 0),
    ]),
    section(
      'Warnings',
      [...warnings, ...ofPoints.slice(0, 10)].map((text) => notice('warning', text)).join(''),
    ),
    section('Results', grid(chartsOf(plan, plotted).map(chartFigure))),
    section(
      'Points',
      table(['folder', ...keys, ...plotted.map((column) => column.name), 'status'], rows),
    ),
    section('Sweep', listing({ sweep: plan.sweep, scenario: plan.scenario })),
    '<footer>All columns are in sweep.csv.</footer>',
  ]);
  return { html, warnings };
}
