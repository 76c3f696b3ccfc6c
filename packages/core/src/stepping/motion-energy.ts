import { persistentNumbers, type Persistent } from '../bus/persistent.js';
import type { Magnet } from '../model/magnet.js';

/** The weight of a look fades by this factor at each later one. */
const FADE = 0.97;

/**
 * The energy of the spins' motion, above the equilibrium about which they move. The terms of the
 * energy cannot show it: in a circular precession each is constant, and far larger.
 *
 * A mode of frequency ω has the energy ω times its action, which is the area that the spins sweep:
 * E = |Σ s m·(v × a)|/(2ω²), with ω² = Σ s a²/Σ s v². Adding Σ s v⁶/ω⁵ covers wide cones, up to the equator.
 */
export class MotionEnergy {
  /** Fading sums over the looks, and the time since which they were taken. */
  private readonly sums = { area: 0, cone: 0, speed: 0, acceleration: 0, looks: 0, since: 0 };
  readonly persistent: Persistent = persistentNumbers(this.sums);

  constructor(private readonly magnet: Magnet) {
    this.restart();
  }

  /** Forgets the motion so far. */
  restart(): void {
    Object.assign(this.sums, {
      area: 0,
      cone: 0,
      speed: 0,
      acceleration: 0,
      looks: 0,
      since: this.magnet.t,
    });
  }

  /** Looks at the mean velocities of two steps, whose middles are `gap` seconds apart. */
  look(before: Float64Array, v: Float64Array, gap: number): void {
    const { m, angularMomentum: s } = this.magnet;
    let area = 0,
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
      speed += s[spin] * square;
      acceleration += s[spin] * (a * a + b * b + c * c);
    }
    const { sums } = this;
    sums.area = FADE * sums.area + Math.abs(area) / (2 * gap);
    sums.cone = FADE * sums.cone + cone;
    sums.speed = FADE * sums.speed + speed;
    sums.acceleration = FADE * sums.acceleration + acceleration / gap ** 2;
    sums.looks = FADE * sums.looks + 1;
  }

  /** In rad/s. A motion that has been watched for a time T is taken to be no slower than 1/T. */
  get frequency(): number {
    const { speed, acceleration, since } = this.sums;
    return Math.max(speed && Math.sqrt(acceleration / speed), 1 / (this.magnet.t - since));
  }

  /** In J. */
  get energy(): number {
    const { area, cone, looks } = this.sums;
    return looks && (area / this.frequency ** 2 + cone / this.frequency ** 5) / looks;
  }
}
