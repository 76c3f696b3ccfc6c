import { Front, type Backend } from '@spinloom/kernels';
import { nestedDissection, type Dissection } from './nested-dissection.js';
import type { LinearOperator } from './operator.js';
import type { SparseMatrix } from './sparse-matrix.js';

/** Thrown by `CholeskyFactor` for a matrix that is singular or indefinite. */
export class NotPositiveDefiniteError extends Error {
  /** The name of the class. */
  override readonly name = 'NotPositiveDefiniteError';

  /** The scalar row at which the elimination broke down. */
  readonly unknown: number;

  /** @internal */
  constructor(unknown: number) {
    super(`The matrix is singular or indefinite at unknown ${unknown}.`);
    this.unknown = unknown;
  }
}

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

/** The row that a place in the elimination order has in a supernode's front. */
function rowInFront({ first, size, border }: Supernode, place: number): number {
  if (place < first + size) return place - first;
  let low = 0;
  for (let high = border.length - 1; low < high;) {
    const middle = (low + high) >> 1;
    if (border[middle] < place) low = middle + 1;
    else high = middle;
  }
  return size + low;
}

/** The symbolic part of a sparse Cholesky factorisation. It serves every matrix of one pattern. */
export class CholeskyPlan {
  /** @internal Doubles in a factor, in the Schur complements while factoring, and in a solve's work vector. */
  readonly sizes = { factor: 0, updates: 0, work: 0 };
  /** Multiply-adds of one factorisation. */
  readonly operations: number = 0;
  /** @internal The fronts at depth d are levelStart[d] to levelStart[d + 1]. */
  readonly levelStart: number[] = [];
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
    this.supernodes.sort((p, q) => p.depth - q.depth);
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
      this.levelStart[depth] ??= f;
      front[Front.first] = b * supernode.first;
      front[Front.pivots] = pivots;
      front[Front.border] = border;
      front[Front.panel] = sizes.factor;
      front[Front.positions] = positions.length;
      front[Front.update] = updatesAt[depth] ??= 0;
      front[Front.work] = sizes.work;
      front[Front.parent] = parent ? number.get(parent)! : -1;
      for (const c of [0, 1]) front[Front.child + c] = number.get(children[c]) ?? -1;
      for (const place of supernode.border) {
        for (let c = 0; c < b; c++) positions.push(b * rowInFront(parent!, place) + c);
      }
      sizes.factor += (pivots + border) * pivots;
      sizes.work += pivots + border;
      updatesAt[depth] += (border * (border + 1)) / 2;
    });
    this.levelStart.push(this.supernodes.length);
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
      const pivots = b * supernode.size;
      for (let pivot = 0; pivot < supernode.size; pivot++) {
        const j = this.order[b * (supernode.first + pivot)] / b;
        for (let k = rowStart[j]; k < rowStart[j + 1]; k++) {
          if (this.place[column[k]] < this.place[j]) continue;
          const corner =
            panel + b * (rowInFront(supernode, this.place[column[k]]) * pivots + pivot);
          for (let r = 0; r < b; r++) {
            for (let c = 0; c < b; c++)
              factor[corner + r * pivots + c] = values[b * (b * k + c) + r];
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

/** The inverse of a symmetric positive definite matrix, as a supernodal Cholesky factor. */
export class CholeskyFactor implements LinearOperator {
  private readonly fronts: Int32Array;
  private readonly positions: Int32Array;
  private readonly order: Int32Array;
  private readonly factor: Float64Array;
  private readonly work: Float64Array;

  /** Factors a matrix with the plan's pattern, or throws `NotPositiveDefiniteError`. */
  constructor(
    private readonly backend: Backend,
    private readonly plan: CholeskyPlan,
    matrix: SparseMatrix,
  ) {
    this.fronts = backend.i32(plan.fronts);
    this.positions = backend.i32(plan.positions);
    this.order = backend.i32(plan.order);
    this.factor = backend.f64(plan.sizes.factor);
    this.work = backend.f64(plan.sizes.work);
    plan.scatter(matrix, this.factor);
    const temporary = backend.scope();
    const updates = temporary.f64(plan.sizes.updates);
    const { levelStart: start } = plan;
    for (let d = start.length - 2; d >= 0; d--) {
      backend.kernels.factorFronts(
        start[d + 1] - start[d],
        start[d],
        this.fronts,
        this.positions,
        this.factor,
        updates,
      );
    }
    temporary.dispose();
    this.checkPivots(matrix.diagonal());
  }

  /** Solves A x = b; x may be b. */
  apply(b: Float64Array, x: Float64Array): void {
    const { fronts, positions, order, factor, work } = this;
    const { forwardFronts, backwardFronts } = this.backend.kernels;
    const { levelStart: start } = this.plan;
    for (let d = start.length - 2; d >= 0; d--) {
      forwardFronts(start[d + 1] - start[d], start[d], fronts, positions, order, factor, work, b);
    }
    for (let d = 0; d < start.length - 1; d++) {
      backwardFronts(start[d + 1] - start[d], start[d], fronts, positions, order, factor, work, x);
    }
  }

  /** A pivot that cancelled down to round-off marks a singular matrix. */
  private checkPivots(diagonal: Float64Array): void {
    for (let f = this.fronts.length - Front.width; f >= 0; f -= Front.width) {
      const pivots = this.fronts[f + Front.pivots];
      for (let i = 0; i < pivots; i++) {
        const unknown = this.order[this.fronts[f + Front.first] + i];
        const pivot = this.factor[this.fronts[f + Front.panel] + i * (pivots + 1)];
        if (!(pivot * pivot > 1e-12 * Math.abs(diagonal[unknown])))
          throw new NotPositiveDefiniteError(unknown);
      }
    }
  }
}
