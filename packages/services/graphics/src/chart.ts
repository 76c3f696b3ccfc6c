import { drawAxes, extent, marginFor, scaleOf, type Axis, type Box } from './axis.js';
import { css, LINE_COLOURS, rampColour } from './colours.js';
import { escape, heading, label, round, svg } from './text.js';

export interface Series {
  name: string;
  x: ArrayLike<number>;
  /** NaN leaves a gap. */
  y: ArrayLike<number>;
  /** Solid unless given. `none` leaves only the points. */
  line?: 'dashed' | 'none';
  /** The index of one of the line colours, so that related series can share it. */
  colour?: number;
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
  /** False leaves out the names of the series. */
  key?: false;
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

function colourOf(series: readonly Series[], i: number): string {
  const [{ colour }, count] = [series[i], series.length];
  if (colour !== undefined) return LINE_COLOURS[colour % LINE_COLOURS.length];
  return count <= LINE_COLOURS.length
    ? LINE_COLOURS[count === 1 ? 2 : i]
    : css(rampColour('sequential', (0.92 * i) / (count - 1)));
}

const dashesOf = ({ line }: Series): string => (line === 'dashed' ? ' stroke-dasharray="6 4"' : '');

/** The names of the series in rows under the title. Of many on a ramp, an even choice is named. */
function drawKey(
  series: readonly Series[],
  width: number,
  hidden: ReadonlySet<string> = new Set(),
): { key: string; bottom: number } {
  let [x, y] = [12, 40];
  const every = Math.ceil(series.length / 12);
  const entries = series.map((each, i) => {
    const { name } = each;
    if (each.colour === undefined && i % every !== 0 && i !== series.length - 1) return '';
    const length = 34 + 7 * name.length;
    if (x > 12 && x + length > width) [x, y] = [12, y + 16];
    const colour = colourOf(series, i);
    const line =
      each.line === 'none'
        ? `<circle cx="${round(x + 10)}" cy="${y - 4}" r="3" fill="${colour}"/>`
        : `<path d="M${round(x)} ${y - 4}h16" stroke="${colour}" stroke-width="3"${dashesOf(each)}/>`;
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
  const { series, title, labels = [] } = chart;
  const marked = ({ line }: Series): boolean => chart.markers || line === 'none';
  const shown = series.filter(({ name }) => !hidden.has(name));
  const named = series.length > 1 || (series.length > 0 && series[0].name !== chart.y.label);
  const { key, bottom } =
    named && chart.key !== false ? drawKey(series, width, hidden) : { key: '', bottom: 24 };
  const [low, high] = extent(shown.map((each) => each.y));
  const headroom = labels.length > 0 ? 0.08 * (high - low) : 0;
  const y = scaleOf(chart.y, [low, high + headroom], (height - bottom - 52) / 34, 0.05);
  const left = marginFor(y);
  const box = { left, top: bottom + 10, width: width - left - 18, height: height - bottom - 52 };
  const x = scaleOf(
    chart.x,
    extent(series.map((each) => each.x)),
    box.width / 80,
    series.some(marked) ? 0.03 : 0,
  );
  const place = (u: number, v: number): [number, number] => [
    round(left + box.width * x.at(u)),
    round(box.top + box.height * (1 - y.at(v))),
  ];
  // The first series is the most important, and lies on top.
  const curves = shown.toReversed().map((each) => {
    const colour = colourOf(series, series.indexOf(each));
    let [line, dots, pen] = ['', '', 'M'];
    for (const i of outlineOf([each.y], width)) {
      const [u, v] = place(each.x[i], each.y[i]);
      const finite = Number.isFinite(u + v);
      if (finite && each.line !== 'none') line += `${pen}${u} ${v}`;
      if (finite && marked(each)) dots += `M${u} ${v}h0`;
      pen = finite ? 'L' : 'M';
    }
    const marks = dots && `<path d="${dots}" stroke-width="${each.y.length > 60 ? 3.5 : 6}"/>`;
    return `<g fill="none" stroke="${colour}" stroke-linejoin="round" stroke-linecap="round"><path d="${line}" stroke-width="1.5"${dashesOf(each)}/>${marks}</g>`;
  });
  const notes = labels.map(({ x: a, y: b, text }) => {
    const [u, v] = place(a, b);
    return label(Math.max(left + 32, Math.min(width - 50, u)), v - 6, text);
  });
  const content = [heading(title), key, drawAxes(box, x, y, true), ...curves, ...notes].join('');
  return { svg: svg(width, height, title, content), box, place };
}

/** Charts of the same series side by side, under one key. The size is that of each chart. */
export function drawPanels(
  title: string,
  charts: readonly Chart[],
  width: number,
  height: number,
): string {
  const { key, bottom } = drawKey(charts[0].series, charts.length * width);
  const top = bottom + 6;
  const panels = charts.map(
    (chart, i) =>
      `<g transform="translate(${i * width} ${top})">${drawChart({ ...chart, key: false }, width, height).svg}</g>`,
  );
  return svg(charts.length * width, top + height, title, heading(title) + key + panels.join(''));
}
