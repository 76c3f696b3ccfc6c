import { cross, dot, norm, scale, subtract, type Vector } from '@spinloom/mesh';
import type { CurrentTriangle } from './surface-currents.js';

/** Gauss-Legendre on (0, 1). */
const POINTS = [0.0694318442029737, 0.3300094782075719, 0.6699905217924281, 0.9305681557970263];
const WEIGHTS = [0.1739274225687269, 0.3260725774312731, 0.3260725774312731, 0.1739274225687269];

/** Numbers per kernel: ∫ G, ∫ (y − x) G and ∫ ∇ₓG. */
export const MOMENTS = 7;

/** A triangle as the source of a potential. */
export interface Source {
  normal: Vector;
  sides: { start: Vector; along: Vector; outward: Vector; length: number }[];
}

export function sourceOf({ corners, normal }: CurrentTriangle): Source {
  const sides = corners.map((start, a) => {
    const side = subtract(corners[(a + 1) % 3], start);
    const along = scale(side, 1 / norm(side));
    return { start, along, outward: cross(along, normal), length: norm(side) };
  });
  return { normal, sides };
}

/**
 * Integrals over a triangle of the kernels G_l = p_l(r/κ)/r with p_l(ρ) = exp(−ρ) ρ^l/l!, and of
 * 1/r. The radial integral is exact, ∫ p_l dr = κ Σ_{i>l} p_i, so only the sides need quadrature,
 * and κ may be far shorter than the triangle.
 */
export class RetardedPotential {
  /** Those of 1/r, then those of each level. */
  readonly moments: Float64Array;
  /** r G and its integral over r at the foot of x, for each kernel. */
  private readonly foot: Float64Array;
  /** For each kernel, over one side: ∫ I dφ, ∫ I dl, ∫ G dφ and ∫ G dl, with I the radial integral from the foot. */
  private readonly sums: Float64Array;
  private readonly reciprocals: Float64Array;

  constructor(
    private readonly kappa: number,
    levels: number,
  ) {
    this.moments = new Float64Array(MOMENTS * (levels + 1));
    this.foot = new Float64Array(2 * (levels + 1));
    this.sums = new Float64Array(4 * (levels + 1));
    this.reciprocals = Float64Array.from({ length: levels + 1 }, (_, l) => 1 / l);
  }

  /** Fills `moments` for 1/r and the first `levels` levels. */
  evaluate({ normal, sides }: Source, x: Vector, levels: number): void {
    const { moments, foot, sums, kappa } = this;
    moments.fill(0, 0, MOMENTS * (levels + 1));
    const height = dot(subtract(x, sides[0].start), normal);
    const z = Math.abs(height) < 1e-10 * sides[0].length ? 0 : height;
    this.setFoot(Math.abs(z), levels);
    const [nx, ny, nz] = normal;
    const above = Math.sign(z);
    for (const { start, along, outward, length } of sides) {
      const arm = subtract(start, x);
      const p = dot(arm, outward),
        from = dot(arm, along);
      const [ox, oy, oz] = outward;
      const nearest = Math.min(Math.max(0, from), from + length);
      const distance = Math.sqrt(p * p + z * z + nearest * nearest);
      // Near a side, t = nearest + distance·sinh u spreads the peak of the integrand.
      const near = distance < 1.5 * length;
      const low = near ? Math.asinh((from - nearest) / distance) : from;
      const span = near ? Math.asinh((from + length - nearest) / distance) - low : length;
      // A level is a shell about √(κ r) thick.
      const sharp = levels === 0 ? 0 : length / (2 * Math.sqrt(kappa * Math.max(kappa, distance)));
      const panels = Math.ceil(Math.max(near ? span : 1, sharp));
      let turn = 0;
      sums.fill(0, 0, 4 * (levels + 1));
      for (let i = 0; i < 4 * panels; i++) {
        const u = low + (span * ((i >> 2) + POINTS[i & 3])) / panels;
        const t = near ? nearest + distance * Math.sinh(u) : u;
        const dl = ((span * WEIGHTS[i & 3]) / panels) * (near ? distance * Math.cosh(u) : 1);
        const r = Math.sqrt(p * p + z * z + t * t);
        const angle = p === 0 ? 0 : (p * dl) / (p * p + t * t);
        turn += angle;
        this.addPoint(r, angle, dl, levels);
      }
      for (let l = 0, k = 0; l <= levels; l++, k += MOMENTS) {
        const plain = sums[4 * l],
          integral = sums[4 * l + 1],
          lift = z * sums[4 * l + 2] - above * turn * foot[2 * l],
          G = sums[4 * l + 3];
        moments[k] += plain;
        moments[k + 1] += integral * ox - z * plain * nx;
        moments[k + 2] += integral * oy - z * plain * ny;
        moments[k + 3] += integral * oz - z * plain * nz;
        moments[k + 4] += lift * nx - G * ox;
        moments[k + 5] += lift * ny - G * oy;
        moments[k + 6] += lift * nz - G * oz;
      }
    }
  }

  private setFoot(r: number, levels: number): void {
    const { foot, kappa, reciprocals } = this;
    foot[0] = 1;
    foot[1] = r;
    const rho = r / kappa;
    let tail = -Math.expm1(-rho);
    let p = rho < 1 ? 1 - tail : Math.exp(-rho);
    for (let l = 1; l <= levels; l++) {
      foot[2 * l] = p;
      foot[2 * l + 1] = kappa * tail;
      p *= rho * reciprocals[l];
      tail -= p;
    }
  }

  /** Adds a point of a side to `sums`, by the same recurrence. */
  private addPoint(r: number, angle: number, dl: number, levels: number): void {
    const { foot, sums, kappa, reciprocals } = this;
    const rho = r / kappa,
      angleOverR = angle / r,
      dlOverR = dl / r;
    sums[0] += angle * (r - foot[1]);
    sums[1] += dl * (r - foot[1]);
    sums[2] += angleOverR;
    sums[3] += dlOverR;
    if (levels === 0) return;
    let tail = -Math.expm1(-rho);
    let p = rho < 1 ? 1 - tail : Math.exp(-rho);
    for (let l = 1; l <= levels; l++) {
      const integral = kappa * tail - foot[2 * l + 1];
      sums[4 * l] += angle * integral;
      sums[4 * l + 1] += dl * integral;
      sums[4 * l + 2] += angleOverR * p;
      sums[4 * l + 3] += dlOverR * p;
      p *= rho * reciprocals[l];
      tail -= p;
    }
  }
}
