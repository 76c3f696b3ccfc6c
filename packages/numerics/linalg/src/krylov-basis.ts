import type { Backend, KrylovBasis, NodalOperator } from '@spinloom/kernels';

/** Nodes in one partial sum. */
export const NODE_SPAN = 160;

/** Arnoldi's process by the host's kernels, for up to `steps` steps. */
export class HostKrylovBasis implements KrylovBasis {
  /** The vectors are stored as they arise, not at unit length. */
  private readonly vectors: Float32Array;
  private readonly lengths: Float64Array;
  private readonly weights: Float32Array;
  private readonly partial: Float64Array;
  private readonly parts: number;

  constructor(
    private readonly backend: Backend,
    private readonly operator: NodalOperator,
    steps: number,
  ) {
    this.vectors = backend.f32(4 * operator.size * (steps + 1));
    this.lengths = new Float64Array(steps + 1);
    this.weights = backend.f32(steps);
    this.parts = Math.ceil(operator.size / NODE_SPAN);
    this.partial = backend.f64(this.parts * steps);
  }

  start(r: Float64Array, length: number): void {
    this.backend.kernels.narrow(this.operator.size, r, 1 / length, this.vectors);
    this.lengths[0] = 1;
  }

  extend(j: number, h: Float64Array): number {
    const { parts, vectors, weights, partial, lengths } = this;
    const { size, scalar: a, blocks: b, nodal } = this.operator;
    const { kernels } = this.backend;
    kernels.arnoldiProduct(
      parts,
      NODE_SPAN,
      size,
      a.rowStart,
      a.column,
      a.values,
      b.rowStart,
      b.column,
      b.values,
      nodal,
      vectors,
      j + 1,
      1 / lengths[j],
      partial,
    );
    for (let i = 0; i <= j; i++) {
      h[i] = this.total(i, j + 1) / lengths[i];
      weights[i] = -h[i] / lengths[i];
    }
    kernels.orthogonalise(parts, NODE_SPAN, size, vectors, j + 1, weights, partial);
    return (lengths[j + 1] = Math.sqrt(this.total(0, 1)));
  }

  combine(count: number, weights: Float64Array, scale: number, x: Float64Array): void {
    const { size } = this.operator;
    for (let j = 0; j < count; j++) this.weights[j] = weights[j] / this.lengths[j];
    this.backend.kernels.widen(size, size, this.vectors, count, this.weights, scale, x);
  }

  private total(first: number, stride: number): number {
    let sum = 0;
    for (let part = 0; part < this.parts; part++) sum += this.partial[first + part * stride];
    return sum;
  }
}
