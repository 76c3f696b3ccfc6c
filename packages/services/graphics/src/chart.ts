import { drawAxes, extent, marginFor, scaleOf, type Axis, type Box } from './axis.js';
import { css, LINE_COLOURS, rampColour } from './colours.js';
import { escape, heading, label, round, svg } from './text.js';

export interface Series {
  name: string;
  x: ArrayLike<number>;
  /** NaN leaves a gap. */
  y: ArrayLike<number>;
}

export interface Chart {
  title: string;
  /** A sentence that goes with the picture. */
  note?: string;
  x: Axis;
  y: Axis;
  series: Series[];
  /** Draws each point, and not only the line. */
  markers?: boolean;
  labels?: { x: number; y: number; text: string }[];
}

export interface DrawnChart {
  svg: string;
  box: Box;
  /** From values to pixels. */
  place(x: number, y: number): [number, number];
}

/** The indices that keep the look of the curves: both ends, and the extremes in each of `runs` runs. */
export function outlineOf(curves: readonly ArrayLike<number>[], runs: number): number[] {
  const { length } = curves[0];
  if (length <= 2 * runs) return Array.from({ length }, (_, i) => i);
  const kept = new Set([0, length - 1]);
  for (const y of curves) {
    for (let run = 0; run < runs; run++) {
      const end = Math.floor((length * (run + 1)) / runs);
      let low = Math.floor((length * run) / runs);
      let high = low;
      for (let i = low; i < end; i++) {
        if (y[i] < y[low]) low = i;
        if (y[i] > y[high]) high = i;
      }
      kept.add(low).add(high);
    }
  }
  return [...kept].sort((a, b) => a - b);
}

const colourOf = (i: number, count: number): string =>
  count <= LINE_COLOURS.length
    ? LINE_COLOURS[count === 1 ? 2 : i]
    : css(rampColour('sequential', (0.92 * i) / (count - 1)));

/** The names of the series in rows under the title. Of many, an even choice is named. */
function drawKey(
  series: readonly Series[],
  width: number,
  hidden: ReadonlySet<string>,
): { key: string; bottom: number } {
  let [x, y] = [12, 40];
  const every = Math.ceil(series.length / 12);
  const entries = series.map(({ name }, i) => {
    if (i % every !== 0 && i !== series.length - 1) return '';
    const length = 34 + 7 * name.length;
    if (x > 12 && x + length > width) [x, y] = [12, y + 16];
    const line = `<path d="M${round(x)} ${y - 4}h16" stroke="${colourOf(i, series.length)}" stroke-width="3"/>`;
    const text = label(x + 20, y, name, 'start');
    const area = `<rect x="${round(x)}" y="${y - 12}" width="${length - 6}" height="16" fill="#fff"/>`;
    x += length;
    return `<g data-series="${escape(name)}" opacity="${hidden.has(name) ? 0.3 : 1}">${area}${line}${text}</g>`;
  });
  return { key: entries.join(''), bottom: y };
}

/** A line chart. `hidden` names the series to leave out. */
export function drawChart(
  chart: Chart,
  width = 560,
  height = 320,
  hidden: ReadonlySet<string> = new Set(),
): DrawnChart {
  const { series, title, markers, labels = [] } = chart;
  const shown = series.filter(({ name }) => !hidden.has(name));
  const named = series.length > 1 || (series.length > 0 && series[0].name !== chart.y.label);
  const { key, bottom } = named ? drawKey(series, width, hidden) : { key: '', bottom: 24 };
  const [low, high] = extent(shown.map((each) => each.y));
  const headroom = labels.length > 0 ? 0.08 * (high - low) : 0;
  const y = scaleOf(chart.y, [low, high + headroom], (height - bottom - 52) / 34, 0.05);
  const left = marginFor(y);
  const box = { left, top: bottom + 10, width: width - left - 18, height: height - bottom - 52 };
  const x = scaleOf(
    chart.x,
    extent(series.map((each) => each.x)),
    box.width / 80,
    markers ? 0.03 : 0,
  );
  const place = (u: number, v: number): [number, number] => [
    round(left + box.width * x.at(u)),
    round(box.top + box.height * (1 - y.at(v))),
  ];
  // The first series is the most important, and lies on top.
  const curves = shown.toReversed().map((each) => {
    const colour = colourOf(series.indexOf(each), series.length);
    let [line, dots, pen] = ['', '', 'M'];
    for (const i of outlineOf([each.y], width)) {
      const [u, v] = place(each.x[i], each.y[i]);
      const finite = Number.isFinite(u + v);
      if (finite) line += `${pen}${u} ${v}`;
      if (finite && markers) dots += `M${u} ${v}h0`;
      pen = finite ? 'L' : 'M';
    }
    const marks = dots && `<path d="${dots}" stroke-width="${each.y.length > 60 ? 3.5 : 6}"/>`;
    return `<g fill="none" stroke="${colour}" stroke-linejoin="round" stroke-linecap="round"><path d="${line}" stroke-width="1.5"/>${marks}</g>`;
  });
  const notes = labels.map(({ x: a, y: b, text }) => {
    const [u, v] = place(a, b);
    return label(Math.max(left + 32, Math.min(width - 50, u)), v - 6, text);
  });
  const content = [heading(title), key, drawAxes(box, x, y, true), ...curves, ...notes].join('');
  return { svg: svg(width, height, title, content), box, place };
}
