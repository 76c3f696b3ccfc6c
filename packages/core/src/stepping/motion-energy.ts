import { persistentNumbers } from '../bus/persistent.js';
import type { Magnet } from '../contract/magnet.js';
import type { Persistent } from '../contract/persistent.js';

/** The weight of a look fades by this factor at each later one. */
const FADE = 0.97;
const NOTHING = { area: 0, cone: 0, explicit: 0, speed: 0, acceleration: 0, uniform: 0, looks: 0 };

/**
 * The energy of the spins' motion, above the equilibrium about which they move. The terms of the
 * energy cannot show it: in a circular precession each is constant, and far larger.
 *
 * A mode of frequency ω has the energy ω times its action, which is the area that the spins sweep:
 * E = |Σ s m·(v × a)|/(2ω²), with ω² = Σ s a²/Σ s v². Adding Σ s v⁶/ω⁵ covers wide cones, up to the equator.
 */
export class MotionEnergy {
  /** Fading sums over the looks, and the time since which they were taken. */
  private readonly sums = { ...NOTHING, since: 0 };
  readonly persistent: Persistent = persistentNumbers(this.sums);

  constructor(private readonly magnet: Magnet) {
    this.restart();
  }

  /** Forgets the motion so far. */
  restart(): void {
    Object.assign(this.sums, NOTHING, { since: this.magnet.t });
  }

  /** The time of the last restart. */
  get since(): number {
    return this.sums.since;
  }

  /** Looks at the mean velocities of two steps, whose middles are `gap` seconds apart. `explicit` is Δm·Δg/k² for the extrapolated gradient. */
  look(before: Float64Array, v: Float64Array, gap: number, explicit: number): void {
    const { m, angularMomentum: s } = this.magnet;
    const mean = [0, 0, 0];
    let total = 0,
      area = 0,
      cone = 0,
      speed = 0,
      acceleration = 0;
    for (let spin = 0, i = 0; spin < s.length; spin++, i += 3) {
      const [x, y, z] = [v[i], v[i + 1], v[i + 2]];
      const [a, b, c] = [x - before[i], y - before[i + 1], z - before[i + 2]];
      const square = x * x + y * y + z * z;
      area +=
        s[spin] *
        (m[i] * (y * c - z * b) + m[i + 1] * (z * a - x * c) + m[i + 2] * (x * b - y * a));
      cone += s[spin] * square ** 3;
      total += s[spin];
      mean[0] += s[spin] * a;
      mean[1] += s[spin] * b;
      mean[2] += s[spin] * c;
      speed += s[spin] * square;
      acceleration += s[spin] * (a * a + b * b + c * c);
    }
    const { sums } = this;
    sums.area = FADE * sums.area + Math.abs(area) / (2 * gap);
    sums.cone = FADE * sums.cone + cone;
    sums.speed = FADE * sums.speed + speed;
    sums.acceleration = FADE * sums.acceleration + acceleration / gap ** 2;
    sums.explicit = FADE * sums.explicit + explicit;
    sums.uniform = FADE * sums.uniform + (Math.hypot(...mean) / gap) ** 2 / total;
    sums.looks = FADE * sums.looks + 1;
  }

  /** In rad/s. A motion that has been watched for a time T is taken to be no slower than 1/T. */
  get frequency(): number {
    const { speed, acceleration, since } = this.sums;
    return Math.max(speed && Math.sqrt(acceleration / speed), 1 / (this.magnet.t - since));
  }

  /**
   * The share by which the extrapolated terms shift the frequency of a motion with the energy E, at
   * steps of size k: ⟨Δm·Δg⟩/(6E). It is not known before half a period has passed.
   */
  shift(k: number, E: number): number {
    const { explicit, looks, since } = this.sums;
    const known = explicit !== 0 && E > 0 && this.frequency * (this.magnet.t - since) > Math.PI;
    return known ? (k * k * Math.abs(explicit)) / (6 * looks * E) : 0;
  }

  /** The share of the acceleration's square that is in the mean of m. */
  get uniformity(): number {
    const { uniform, acceleration } = this.sums;
    return uniform && uniform / acceleration;
  }

  /** In J. */
  get energy(): number {
    const { area, cone, looks } = this.sums;
    return looks && (area / this.frequency ** 2 + cone / this.frequency ** 5) / looks;
  }
}
