import { trianglePotential } from '@spinloom/kernels';
import type { Vector } from '@spinloom/mesh';
import { triangleDoubleLayer } from './triangle-double-layer.js';
import { describeTriangle } from './triangle-shape.js';

/** The potentials of one triangle at any point p = (x, y, z), in closed form. Lengths are in m. */
export class TriangleLayers {
  private readonly shape: Float64Array;

  /** The normal follows the three corners by the right-hand rule. */
  constructor(corners: Vector[]) {
    this.shape = Float64Array.from(describeTriangle(corners));
  }

  /** ∫ dy/|p − y|, in m. It has no factor 1/(4π). */
  inverseDistance(x: number, y: number, z: number): number {
    return trianglePotential(this.shape, 0, x, y, z);
  }

  /** Writes ∫ φ_i ∂G/∂n dy for each corner i, with G = 1/(4π|p − y|). */
  doubleLayer(x: number, y: number, z: number, out: Float64Array): void {
    triangleDoubleLayer(this.shape, 0, x, y, z, out);
  }
}
