/** The small least-squares problem of GMRES, kept triangular by Givens rotations. */
export class Hessenberg {
  private readonly columns: Float64Array[];
  private readonly cosine: Float64Array;
  private readonly sine: Float64Array;
  private readonly projected: Float64Array;

  constructor(size: number) {
    const small = (): Float64Array => new Float64Array(size + 1);
    this.columns = Array.from({ length: size }, small);
    this.cosine = small();
    this.sine = small();
    this.projected = small();
  }

  /** Starts a cycle from a residual of this length. */
  start(length: number): void {
    this.projected[0] = length;
  }

  /** Column j, to be filled with the products of the first j + 1 basis vectors with A v_j. */
  column(j: number): Float64Array {
    return this.columns[j];
  }

  /** Completes column j with the length of the new basis vector. Returns the length of the residual. */
  extend(j: number, length: number): number {
    const { cosine, sine, projected } = this;
    const h = this.columns[j];
    for (let i = 0; i < j; i++) {
      const upper = cosine[i] * h[i] + sine[i] * h[i + 1];
      h[i + 1] = cosine[i] * h[i + 1] - sine[i] * h[i];
      h[i] = upper;
    }
    const radius = Math.hypot(h[j], length);
    cosine[j] = h[j] / radius;
    sine[j] = length / radius;
    h[j] = radius;
    projected[j + 1] = -sine[j] * projected[j];
    projected[j] *= cosine[j];
    return Math.abs(projected[j + 1]);
  }

  /** Writes the weights of the first `count` basis vectors in the solution. */
  solve(count: number, weights: Float64Array): void {
    for (let i = count - 1; i >= 0; i--) {
      let value = this.projected[i];
      for (let j = i + 1; j < count; j++) value -= this.columns[j][i] * weights[j];
      weights[i] = value / this.columns[i][i];
    }
  }
}
