import type { Backend } from '@spinloom/kernels';

const SPAN = 1024;

/** Vectors of one length on a back end. Sums have a fixed order, whatever the number of threads. */
export class VectorSpace {
  private readonly parts: number;
  private readonly partial: Float64Array;

  /** `widest` is the most vectors that `dots` will take at once. */
  constructor(
    /** @internal */
    readonly backend: Backend,
    /** The numbers in a vector. */
    readonly length: number,
    widest = 1,
  ) {
    this.parts = Math.ceil(length / SPAN);
    this.partial = backend.f64(this.parts * widest);
  }

  /** A zero vector, which the back end owns. */
  create(): Float64Array {
    return this.backend.f64(this.length);
  }

  /** z = a·x + b·y; z may be x or y. */
  linear(z: Float64Array, a: number, x: Float64Array, b: number, y: Float64Array): void {
    this.backend.kernels.linear(this.length, z, a, x, b, y);
  }

  /** @internal out = a·x + b·y + c·z. */
  blend(
    out: Float64Array,
    a: number,
    x: Float64Array,
    b: number,
    y: Float64Array,
    c: number,
    z: Float64Array,
  ): void {
    this.backend.kernels.blend(this.length, out, a, x, b, y, c, z);
  }

  /** y = x. On several threads this is faster than `set`, as `zero` is than `fill`. */
  copy(y: Float64Array, x: Float64Array): void {
    this.backend.kernels.copy(this.length, y, x);
  }

  /** y = 0. */
  zero(y: Float64Array): void {
    this.backend.kernels.zero(this.length, y);
  }

  /** y += a·x. */
  add(y: Float64Array, a: number, x: Float64Array): void {
    this.linear(y, 1, y, a, x);
  }

  /** z = a·x. */
  scale(z: Float64Array, a: number, x: Float64Array): void {
    this.linear(z, a, x, 0, x);
  }

  /** z_i = x_i y_i. */
  product(z: Float64Array, x: Float64Array, y: Float64Array): void {
    this.backend.kernels.product(this.length, z, x, y);
  }

  /** Σ x_i y_i. */
  dot(x: Float64Array, y: Float64Array): number {
    this.backend.kernels.dots(this.parts, this.partial, SPAN, this.length, x, 1, y);
    return this.total(0, 1);
  }

  /** The Euclidean length. */
  norm(x: Float64Array): number {
    return Math.sqrt(this.dot(x, x));
  }

  /** @internal Σ weights_i (x_i − y_i)², with y = 0 if it is left out. */
  weightedSquare(weights: Float64Array, x: Float64Array, y?: Float64Array): number {
    this.backend.kernels.distances(
      this.parts,
      this.partial,
      SPAN,
      this.length,
      weights,
      x,
      y ? -1 : 0,
      y ?? x,
    );
    return this.total(0, 1);
  }

  /** out_j = basis_j·x for the first `count` vectors, which lie one after another in `basis`. */
  dots(basis: Float64Array, count: number, x: Float64Array, out: Float64Array): void {
    this.backend.kernels.dots(this.parts, this.partial, SPAN, this.length, basis, count, x);
    for (let j = 0; j < count; j++) out[j] = this.total(j, count);
  }

  /** y += Σ weights_j basis_j, over the first `count` vectors, which lie one after another in `basis`. */
  combine(y: Float64Array, basis: Float64Array, count: number, weights: Float64Array): void {
    this.backend.kernels.combine(this.length, y, this.length, basis, count, weights);
  }

  private total(j: number, count: number): number {
    let sum = 0;
    for (let part = 0; part < this.parts; part++) sum += this.partial[part * count + j];
    return sum;
  }
}
