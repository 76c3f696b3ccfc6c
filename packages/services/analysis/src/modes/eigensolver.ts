import type { Backend } from '@spinloom/kernels';
import { VectorSpace } from '@spinloom/linalg';
import { extendOrthonormal, skewEigen, transformed } from './skew-eigen.js';

/** Small oscillations J ż = −E z, with J skew and E symmetric and positive definite. */
export interface GyroscopicSystem {
  readonly size: number;
  /** out = E z and out = J z. */
  energy(z: Float64Array, out: Float64Array): void;
  gyration(z: Float64Array, out: Float64Array): void;
  /** Removes what round-off has added outside the allowed motions. */
  project(z: Float64Array): void;
  /** out ≈ E⁻¹ residual, for the residual weight·J x + E y. */
  precondition(
    parts: { residual: Float64Array; weight: number; x: Float64Array; y: Float64Array },
    out: Float64Array,
  ): void;
  /** A vector to start from, another one for each number. */
  start(number: number, out: Float64Array): void;
}

/** The motion a cos ωt − b sin ωt, with a·Ea = b·Eb = 1. */
export interface EigenPair {
  omega: number;
  a: Float64Array;
  b: Float64Array;
}

export class IndefiniteError extends Error {}

/** A vector that keeps less than this share of its energy lies in the subspace already. */
const DEPENDENT = 1e-12;

/** Vectors that lie one after another. */
class Block {
  readonly all: Float64Array;
  readonly each: Float64Array[];

  constructor(backend: Backend, size: number, count: number) {
    this.all = backend.f64(size * count);
    this.each = Array.from({ length: count }, (_, j) =>
      this.all.subarray(j * size, (j + 1) * size),
    );
  }
}

/**
 * The lowest frequencies by Knyazev's locally optimal block iteration (LOBPCG), on a real basis that is
 * orthonormal in E. It only applies the operators, and finds degenerate modes as often as they occur.
 */
export class Eigensolver {
  /** The current approximations, lowest first. Their vectors lead the basis. */
  pairs: EigenPair[] = [];
  /** Beyond those wanted, some pairs speed up the last ones. */
  private readonly width: number;
  private readonly space: VectorSpace;
  private readonly basis: Block;
  private readonly images: Block;
  private readonly spare: Block;
  private readonly weights: Float64Array;
  private readonly scratch: Float64Array;
  /** J in the basis. */
  private matrix: Float64Array[] = [];

  constructor(
    private readonly system: GyroscopicSystem,
    backend: Backend,
    private readonly wanted: number,
  ) {
    const width = (this.width = wanted + 2 + Math.ceil(wanted / 5));
    this.space = new VectorSpace(backend, system.size, 6 * width);
    [this.basis, this.images, this.spare] = [6, 6, 4].map(
      (count) => new Block(backend, system.size, count * width),
    );
    this.weights = backend.f64(6 * width);
    this.scratch = this.space.create();
  }

  /** Yields the largest relative residual of the wanted pairs, until it is under `tolerance` or no direction is left. */
  *iterate(tolerance: number): Generator<number, void> {
    for (let j = 0; j < 4 * this.width; j++) {
      this.system.start(j, this.basis.each[this.matrix.length]);
      this.extend();
    }
    for (let moving: number[] = []; ;) {
      this.rotate(moving);
      const { length } = this.matrix;
      const errors = this.spare.each
        .slice(0, 2 * this.pairs.length)
        .map((correction, j) => this.correct(j, correction));
      const error = Math.max(...errors.slice(0, 2 * this.wanted));
      if (error <= tolerance && this.pairs.length >= this.wanted) return;
      moving = [...errors.keys()].filter((j) => Math.max(errors[j], errors[j ^ 1]) > tolerance);
      for (const j of moving) {
        this.basis.each[this.matrix.length].set(this.spare.each[j]);
        this.extend();
      }
      if (this.matrix.length === length) return;
      yield error;
    }
  }

  /** The correction of basis vector j, from E a = ωJ b or E b = −ωJ a. Returns its size. */
  private correct(j: number, out: Float64Array): number {
    const { scratch: residual, space, basis } = this;
    const weight = (j % 2 === 0 ? -1 : 1) * this.pairs[j >> 1].omega;
    const [x, y] = [basis.each[j ^ 1], basis.each[j]];
    this.system.gyration(x, residual);
    space.linear(residual, weight, residual, 1, this.images.each[j]);
    this.system.precondition({ residual, weight, x, y }, out);
    return Math.sqrt(Math.abs(space.dot(residual, out)));
  }

  /** Takes the next vector of the basis into use, unless it adds nothing. */
  private extend(): void {
    const { space, weights, basis, images, scratch, system } = this;
    const count = this.matrix.length;
    const [vector, image] = [basis.each[count], images.each[count]];
    let removed = 0;
    for (let pass = 0; pass < 2; pass++) {
      space.dots(images.all, count, vector, weights);
      for (let j = 0; j < count; j++) removed += (weights[j] *= -1) ** 2;
      space.combine(vector, basis.all, count, weights);
    }
    system.project(vector);
    system.energy(vector, image);
    const square = space.dot(vector, image);
    if (Math.abs(square) <= DEPENDENT * removed) return;
    if (!(square > 0)) throw new IndefiniteError();
    for (const x of [vector, image]) space.scale(x, 1 / Math.sqrt(square), x);
    system.gyration(vector, scratch);
    space.dots(basis.all, count, scratch, weights);
    this.matrix = this.matrix.map((row, i) => Float64Array.of(...row, weights[i]));
    this.matrix.push(new Float64Array(count + 1).map((_, i) => (i < count ? -weights[i] : 0)));
  }

  /** Rayleigh-Ritz. The new basis holds the best pairs, and the last steps of the vectors that are `moving`. */
  private rotate(moving: readonly number[]): void {
    const { space, weights, spare, matrix } = this;
    const best = skewEigen(matrix, this.width);
    const columns: Float64Array[] = [];
    for (const { a, b } of best) for (const x of [a, b]) extendOrthonormal(columns, x);
    for (const j of moving)
      extendOrthonormal(
        columns,
        matrix[0].map((_, i) => Number(i === j)),
      );
    for (const block of [this.basis, this.images]) {
      columns.forEach((column, j) => {
        weights.set(column);
        space.combine(spare.each[j].fill(0), block.all, matrix.length, weights);
      });
      block.all.set(spare.all.subarray(0, columns.length * space.length));
    }
    this.matrix = transformed(matrix, columns);
    const { each } = this.basis;
    this.pairs = best.map(({ value }, k) => ({
      omega: 1 / value,
      a: each[2 * k],
      b: each[2 * k + 1],
    }));
  }
}
