// The charts beside the scene, each with a cursor at the moment shown.
import {
  drawChart,
  figure,
  tableCharts,
  type Chart,
  type DrawnChart,
  type ResultMessage,
} from '@spinloom/graphics';
import { element } from './dom.js';

const SIZE = [390, 235] as const;

interface Plot {
  chart: Chart & { rows?: number[] };
  drawn: DrawnChart;
  node: HTMLElement;
}

export class Plots {
  private readonly container = element('plots');
  private plots: Plot[] = [];
  /** By the title of a chart, the series that were switched off. */
  private readonly hidden = new Map<string, Set<string>>();
  private result?: ResultMessage;
  private rows: readonly number[] = [];
  private row = -1;

  /** `choose` gets the index of the moment that the user pointed at. */
  constructor(private readonly choose: (moment: number) => void) {
    this.container.addEventListener('pointerdown', (event) => this.point(event));
    this.container.addEventListener(
      'pointermove',
      (event) => event.buttons === 1 && this.point(event),
    );
  }

  /** `rows` holds the row of each moment. */
  draw(result: ResultMessage, rows: readonly number[]): void {
    [this.result, this.rows] = [result, rows];
    const own = tableCharts(result.table, result.kinds);
    const charts = [
      ...own.filter(({ main }) => main),
      ...result.charts,
      ...own.filter(({ main }) => !main),
    ];
    const drawn = charts.map((chart) => drawChart(chart, ...SIZE, this.hidden.get(chart.title)));
    // In a live run the buttons must outlast a click.
    if (charts.length !== this.plots.length)
      this.container.innerHTML = figure('<svg></svg>').repeat(charts.length);
    this.plots = charts.map((chart, i) => {
      const node = this.container.children[i] as HTMLElement;
      node.firstElementChild!.outerHTML = drawn[i].svg;
      node.classList.toggle('tied', 'rows' in chart);
      node.firstElementChild!.insertAdjacentHTML(
        'beforeend',
        '<g class="cursor" stroke="#27303a" fill="#fff"/>',
      );
      return { chart, drawn: drawn[i], node };
    });
    this.mark(this.row);
  }

  mark(row: number): void {
    this.row = row;
    for (const plot of this.plots) {
      const { top, height } = plot.drawn.box;
      const points = this.pointsAt(plot, plot.chart.rows?.indexOf(row) ?? -1);
      const line = points
        .slice(0, 1)
        .map(([x]) => `<path d="M${x} ${top}v${height}" stroke-dasharray="3 3"/>`);
      const dots = points.map(([x, y]) => `<circle cx="${x}" cy="${y}" r="3"/>`);
      plot.node.querySelector('.cursor')!.innerHTML = [...line, ...dots].join('');
    }
  }

  private pointsAt({ chart, drawn }: Plot, index: number): number[][] {
    const hidden = this.hidden.get(chart.title);
    return chart.series
      .filter(({ name }) => index >= 0 && !hidden?.has(name))
      .map(({ x, y }) => drawn.place(x[index], y[index]));
  }

  private point(event: PointerEvent): void {
    const target = event.target as Element;
    const plot = this.plots.find(({ node }) => node.firstElementChild!.contains(target));
    if (!plot) return;
    const name = target.closest<SVGElement>('[data-series]')?.dataset.series;
    if (name !== undefined)
      return event.type === 'pointerdown' ? this.toggle(plot.chart.title, name) : undefined;
    const frame = plot.node.firstElementChild!.getBoundingClientRect();
    const [u, v] = [event.clientX - frame.left, event.clientY - frame.top].map(
      (x) => (x * SIZE[0]) / frame.width,
    );
    const indexOf = new Map(plot.chart.rows?.map((row, index) => [row, index]));
    // The height only decides between the branches of a loop.
    const distances = this.rows.map((row) =>
      Math.min(
        ...this.pointsAt(plot, indexOf.get(row) ?? -1).map(
          ([x, y]) => Math.abs(x - u) + 0.01 * Math.abs(y - v),
        ),
      ),
    );
    const nearest = distances.reduce(
      (best, distance, i) => (distance < distances[best] ? i : best),
      0,
    );
    if (distances[nearest] < Infinity) this.choose(nearest);
  }

  private toggle(title: string, name: string): void {
    const hidden = this.hidden.get(title) ?? new Set();
    if (!hidden.delete(name)) hidden.add(name);
    this.hidden.set(title, hidden);
    this.draw(this.result!, this.rows);
  }
}
