import {
  barLegend,
  drawAxes,
  extent,
  heading,
  LEGEND_SIZE,
  marginFor,
  rampColour,
  scaleOf,
  svg,
  type Axis,
} from '@spinloom/graphics';
import { Raster } from './raster.js';

export interface HeatMap {
  title: string;
  x: Axis;
  y: Axis;
  z: Axis;
  /** From the outer edge of the first cell to that of the last. */
  xRange: readonly number[];
  yRange: readonly number[];
  columns: number;
  rows: number;
  /** x runs fastest, and the bottom row comes first. NaN leaves a cell empty. */
  values: ArrayLike<number>;
  /** Places to mark with a dot. */
  marks?: readonly (readonly [x: number, y: number])[];
}

/** Values on a grid, in colour, as SVG. */
export function drawHeatMap(map: HeatMap, width = 640, height = 420): string {
  const { title, columns, rows, values } = map;
  const [low, high] = extent([values]);
  const { at } = scaleOf(map.z, [low, high], 4);
  const raster = new Raster(columns, rows);
  for (let i = 0; i < values.length; i++) {
    if (Number.isFinite(values[i]))
      raster.set(
        i % columns,
        rows - 1 - Math.floor(i / columns),
        rampColour('sequential', at(values[i])),
      );
  }
  const y = scaleOf(map.y, map.yRange, height / 60);
  const left = marginFor(y);
  const box = { left, top: 36, width: width - left - LEGEND_SIZE.width - 16, height: height - 80 };
  const x = scaleOf(map.x, map.xRange, box.width / 80);
  const dots = (map.marks ?? []).map(([across, up]) => {
    const [cx, cy] = [box.left + x.at(across) * box.width, box.top + (1 - y.at(up)) * box.height];
    return `<circle cx="${cx.toFixed(1)}" cy="${cy.toFixed(1)}" r="1.3" fill="#ff4d4d"/>`;
  });
  const content = [
    heading(title),
    raster.toImage(box, 'style="image-rendering:pixelated"'),
    ...dots,
    drawAxes(box, x, y, false),
    `<g transform="translate(${width - LEGEND_SIZE.width} 36)">${barLegend(map.z, 'sequential', [low, high])}</g>`,
  ];
  return svg(width, height, title, content.join(''));
}
