import { drawChart, drawPanels } from './chart.js';
import { LINE_COLOURS } from './colours.js';

const axis = { label: 'a', unit: '' };
const chartOf = (styles) => ({
  title: '',
  x: axis,
  y: axis,
  series: styles.map((style, i) => ({ name: `s${i}`, x: [0, 1, 2], y: [i, 1, 0], ...style })),
});
const count = (text, part) => text.split(part).length - 1;

test('a series without a line has its points, and gives none to the others', () => {
  const { svg } = drawChart(chartOf([{ line: 'none' }, {}]));
  expect(count(svg, 'h0')).toBe(3);
  expect(svg.match(/d="M[\d. ]+L/g)).toHaveLength(1);
});

test('panels share one key, which names every series that has a colour of its own', () => {
  const chart = chartOf(
    Array.from({ length: 14 }, (_, i) => ({ colour: i >> 1, line: i % 2 ? 'dashed' : undefined })),
  );
  const svg = drawPanels('two', [chart, chart], 300, 200);
  expect(count(svg, 'data-series')).toBe(14);
  // Once in the key, and once in each panel.
  expect(count(svg, 'stroke-dasharray')).toBe(3 * 7);
  expect(count(svg, LINE_COLOURS[6])).toBe(3 * 2);
});
