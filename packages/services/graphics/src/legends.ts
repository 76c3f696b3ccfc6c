import { scaleOf, type Axis } from './axis.js';
import { css, rampColour, wheelColour, type Ramp } from './colours.js';
import { label, round } from './text.js';

export const LEGEND_SIZE = { width: 112, height: 136 };

/** The colour wheel, as the content of a picture of `LEGEND_SIZE`. */
export function wheelLegend(name: string): string {
  const [cx, cy, radius, sectors] = [48, 76, 27, 48];
  const on = (angle: number): string =>
    `${round(cx + radius * Math.cos(angle))} ${round(cy - radius * Math.sin(angle))}`;
  const ring = Array.from({ length: sectors }, (_, i) => {
    const angle = (2 * Math.PI * i) / sectors;
    const colour = css(wheelColour(Math.cos(angle), Math.sin(angle), 0));
    return `<path d="M${on(angle - 0.08)}L${on(angle + 0.08)}" stroke="${colour}" stroke-width="16"/>`;
  });
  const pole = (x: number, fill: string, text: string): string =>
    `<circle cx="${x}" cy="126" r="5" fill="${fill}" stroke="#8b95a1"/>${label(x + 9, 130, text, 'start')}`;
  return [
    label(2, 13, name, 'start', 'font-weight="bold"'),
    ...ring,
    label(cx + 39, cy + 4, '+x', 'start'),
    label(cx, cy - 40, '+y'),
    pole(17, '#fff', '+z'),
    pole(62, '#000', '−z'),
  ].join('');
}

/** A colour bar of the same size. */
export function barLegend(axis: Axis, ramp: Ramp, range: readonly number[]): string {
  const [top, height, bands] = [38, 90, 45];
  const { ticks, at, title } = scaleOf({ ...axis, label: '' }, range, 4);
  const bar = Array.from({ length: bands }, (_, i) => {
    const colour = css(rampColour(ramp, 1 - (i + 0.5) / bands));
    return `<rect x="2" y="${top + (height * i) / bands}" width="16" height="${height / bands}" fill="${colour}" shape-rendering="crispEdges"/>`;
  });
  const marks = ticks.map(({ value, text }) => {
    const y = round(top + height * (1 - at(value)));
    return `<path d="M18 ${y}h4" stroke="#8b95a1"/>${label(25, y + 4, text, 'start')}`;
  });
  return [
    label(2, 13, axis.label, 'start', 'font-weight="bold"'),
    label(2, 28, title, 'start'),
    ...bar,
    ...marks,
  ].join('');
}
