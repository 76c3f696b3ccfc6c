import { Front, padded, panelRow } from '@spinloom/kernels';
import { nestedDissection, type Dissection } from './nested-dissection.js';
import type { SparseMatrix } from './sparse-matrix.js';

/** Subtrees of about this many unknowns are solved whole by one thread, and there are at most 64 of them. */
const SUBTREE = 400;

/** A separator of the dissection, in rows of the matrix (not yet expanded to scalars). */
interface Supernode {
  first: number;
  size: number;
  /** Places in the elimination order of the later rows that it couples to, rising. */
  border: number[];
  depth: number;
  children: Supernode[];
  parent?: Supernode;
}

/** The first of the b rows that a place in the elimination order has in a supernode's panel. */
function rowInPanel({ first, size, border }: Supernode, place: number, b: number): number {
  if (place < first + size) return b * (place - first);
  let low = 0;
  for (let high = border.length - 1; low < high;) {
    const middle = (low + high) >> 1;
    if (border[middle] < place) low = middle + 1;
    else high = middle;
  }
  return padded(b * size) + b * low;
}

/** The symbolic part of a sparse Cholesky factorisation. It serves every matrix of one pattern. */
export class CholeskyPlan {
  /** @internal Doubles in a factor, in the Schur complements while factoring, and in a solve's work vector. */
  readonly sizes = { factor: 0, updates: 0, work: 0 };
  /** Multiply-adds of one factorisation. */
  readonly operations: number = 0;
  /** @internal The fronts at each depth. */
  readonly levels: number[][] = [];
  /** @internal The bounds of runs of fronts that can be solved side by side: first the subtrees, then each level above. */
  readonly waves: number[][] = [];
  /** @internal */
  readonly fronts: Int32Array;
  /** @internal */
  readonly positions: Int32Array;
  /** @internal The scalar unknowns in the order of elimination. */
  readonly order: Int32Array;
  private readonly place: Int32Array;
  private readonly supernodes: Supernode[] = [];

  /** `points` gives each row of the symmetric pattern a position (x, y, z), which guides the order. */
  constructor(
    private readonly pattern: SparseMatrix,
    points: Float64Array,
  ) {
    const b = pattern.block;
    this.place = new Int32Array(pattern.rows).fill(pattern.rows);
    this.eliminate(nestedDissection(pattern, points, b === 1 ? 16 : 8), 0, 0);
    const deepest = this.supernodes.reduce((most, { depth }) => Math.max(most, depth), 0);
    const cut = Math.min(6, deepest, Math.floor(Math.log2(1 + (b * pattern.rows) / SUBTREE)));
    const waveOf = ({ depth }: Supernode): number => Math.max(0, cut - depth);
    // The sort is stable, so each subtree stays together, with children before their parent.
    this.supernodes.sort((p, q) => waveOf(p) - waveOf(q));
    this.order = new Int32Array(b * pattern.rows);
    this.place.forEach((place, row) => {
      for (let c = 0; c < b; c++) this.order[b * place + c] = b * row + c;
    });

    const number = new Map(this.supernodes.map((supernode, f) => [supernode, f]));
    const positions: number[] = [];
    const { sizes } = this;
    const updatesAt: number[] = [];
    this.fronts = new Int32Array(Front.width * this.supernodes.length);
    this.supernodes.forEach((supernode, f) => {
      const { depth, parent, children } = supernode;
      const pivots = b * supernode.size,
        border = b * supernode.border.length;
      const front = this.fronts.subarray(Front.width * f);
      const rows = padded(pivots) + padded(border);
      (this.levels[depth] ??= []).push(f);
      const wave = (this.waves[waveOf(supernode)] ??= [f]);
      if (depth <= cut) wave.push(f + 1);
      front[Front.first] = b * supernode.first;
      front[Front.pivots] = pivots;
      front[Front.border] = border;
      front[Front.panel] = sizes.factor / 4;
      front[Front.positions] = positions.length;
      front[Front.update] = updatesAt[depth] ??= 0;
      front[Front.work] = sizes.work;
      front[Front.parent] = parent ? number.get(parent)! : -1;
      for (const c of [0, 1]) front[Front.child + c] = number.get(children[c]) ?? -1;
      for (const place of supernode.border) {
        for (let c = 0; c < b; c++) positions.push(rowInPanel(parent!, place, b) + c);
      }
      sizes.factor += 4 * panelRow(padded(pivots), rows, 0);
      sizes.work += rows;
      updatesAt[depth] += (border * (border + 1)) / 2;
    });
    this.positions = Int32Array.from(positions);

    // A level reads only the Schur complements of the next, so even and odd levels take turns.
    const [even, odd] = [0, 1].map((parity) =>
      Math.max(0, ...updatesAt.filter((_, d) => d % 2 === parity)),
    );
    sizes.updates = even + odd;
    for (const [f, { depth, size, border }] of this.supernodes.entries()) {
      if (depth % 2 === 1) this.fronts[Front.width * f + Front.update] += even;
      this.operations +=
        b ** 3 * (size ** 3 / 6 + (size * border.length * (size + border.length)) / 2);
    }
  }

  /** @internal The distance between the four planes of a factor. */
  get plane(): number {
    return this.sizes.factor / 4;
  }

  /** Bytes that a factor holds. */
  get factorBytes(): number {
    return 8 * this.sizes.factor;
  }

  /** Further bytes that are needed while a factor is computed. */
  get temporaryBytes(): number {
    return 8 * this.sizes.updates;
  }

  /** @internal Copies the lower triangle of the reordered matrix into the panels. */
  scatter(matrix: SparseMatrix, factor: Float64Array): void {
    const { rowStart, column, values, block: b } = matrix;
    if (column !== this.pattern.column || b !== this.pattern.block) {
      throw new RangeError('The matrix does not have the pattern of this Cholesky plan.');
    }
    this.supernodes.forEach((supernode, f) => {
      const panel = this.fronts[Front.width * f + Front.panel];
      const width = padded(b * supernode.size);
      for (let pivot = 0; pivot < supernode.size; pivot++) {
        const j = this.order[b * (supernode.first + pivot)] / b;
        for (let k = rowStart[j]; k < rowStart[j + 1]; k++) {
          if (this.place[column[k]] < this.place[j]) continue;
          const top = rowInPanel(supernode, this.place[column[k]], b);
          for (let r = 0; r < b; r++) {
            const start = panel + panelRow(width, top + r, this.plane) + b * pivot;
            for (let c = 0; c < b && b * pivot + c <= top + r; c++)
              factor[start + c] = values[b * (b * k + c) + r];
          }
        }
      }
    });
  }

  private eliminate(
    { nodes, children: parts }: Dissection,
    start: number,
    depth: number,
  ): Supernode {
    const { rowStart, column } = this.pattern;
    const children: Supernode[] = [];
    let first = start;
    for (const part of parts) {
      const child = this.eliminate(part, first, depth + 1);
      first = child.first + child.size;
      children.push(child);
    }
    // Borders hold rows until the root has placed them all.
    nodes.forEach((node, i) => (this.place[node] = first + i));
    const coupled = new Set(children.flatMap((child) => child.border));
    for (const node of nodes) {
      for (let k = rowStart[node]; k < rowStart[node + 1]; k++) coupled.add(column[k]);
    }
    const border = [...coupled].filter((row) => this.place[row] === this.pattern.rows);
    const supernode: Supernode = { first, size: nodes.length, border, depth, children };
    for (const child of children) child.parent = supernode;
    this.supernodes.push(supernode);
    if (depth === 0) {
      for (const each of this.supernodes)
        each.border = each.border.map((row) => this.place[row]).sort((p, q) => p - q);
    }
    return supernode;
  }
}
