import type { Backend, KrylovBasis } from '@spinloom/kernels';
import { Hessenberg } from './hessenberg.js';
import { HostKrylovBasis } from './krylov-basis.js';
import type { SparseOperator } from './operator.js';

const RESTART = 20;
/** Single precision cannot be trusted to reduce a residual further in one cycle. */
const DEEPEST = 1e-5;

/**
 * One cycle of GMRES in single precision for (I + W K) x = r, on 3-vectors at nodes. K is a
 * scalar matrix plus a matrix of blocks, and W one block for each node. The caller keeps the
 * residual in double precision, and repeats the cycle until that is small.
 */
export class CorrectionSolver {
  /** To be filled with `scale`·W before a solve, each block as three columns of four numbers. */
  readonly nodal: Float32Array;
  /** The largest entry of K, by which K is divided to be within the range of single precision. */
  scale = 0;
  private readonly values: Float32Array;
  private readonly blockValues: Float32Array;
  private readonly basis: KrylovBasis;
  private readonly hessenberg = new Hessenberg(RESTART);
  private readonly solution = new Float64Array(RESTART);

  constructor(
    backend: Backend,
    size: number,
    private readonly scalar: SparseOperator,
    private readonly blocks: SparseOperator,
  ) {
    this.values = backend.f32(scalar.values.length);
    this.blockValues = backend.f32(12 * blocks.column.length);
    this.nodal = backend.f32(12 * size);
    const operator = {
      size,
      scalar: { rowStart: scalar.rowStart, column: scalar.column, values: this.values },
      blocks: { rowStart: blocks.rowStart, column: blocks.column, values: this.blockValues },
      nodal: this.nodal,
    };
    this.basis =
      backend.offload((device) => device.krylov(operator)) ??
      new HostKrylovBasis(backend, operator, RESTART);
    this.load();
  }

  /** Takes over the current values of K. */
  load(): void {
    const [scalar, blocks] = [this.scalar.values, this.blocks.values];
    let scale = 0;
    for (const values of [scalar, blocks])
      for (let k = 0; k < values.length; k++) scale = Math.max(scale, Math.abs(values[k]));
    this.scale = scale;
    const factor = scale && 1 / scale;
    for (let k = 0; k < scalar.length; k++) this.values[k] = factor * scalar[k];
    for (let k = 0, out = 0; k < blocks.length; k += 9, out += 12) {
      for (let r = 0; r < 3; r++)
        for (let c = 0; c < 3; c++)
          this.blockValues[out + 4 * c + r] = factor * blocks[k + 3 * r + c];
    }
    this.basis.reload?.();
  }

  /**
   * Adds a correction to x that takes the residual r from its `length` towards `target`. Returns the
   * length that is left, if this cycle can vouch for it, and else Infinity.
   */
  improve(
    r: Float64Array,
    length: number,
    target: number,
    x: Float64Array,
  ): { iterations: number; left: number } {
    const { basis, hessenberg, solution } = this;
    basis.start(r, length);
    hessenberg.start(1);
    const wanted = Math.min(0.5, Math.max(DEEPEST, target / length));
    let [count, left] = [0, Infinity];
    for (; count < RESTART && left > wanted; count++)
      left = hessenberg.extend(count, this.arnoldi(count));
    hessenberg.solve(count, solution);
    basis.combine(count, solution, length, x);
    return {
      iterations: count,
      left: wanted > DEEPEST && count < RESTART / 2 ? left * length : Infinity,
    };
  }

  /** Extends the basis by W K v_j, which spans the same space as (I + W K) v_j and cancels less. */
  private arnoldi(j: number): number {
    const h = this.hessenberg.column(j);
    const length = this.basis.extend(j, h);
    h[j] += 1;
    return length;
  }
}
