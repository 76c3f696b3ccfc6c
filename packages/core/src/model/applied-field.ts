import { constant, Drive, type Path, type Varying } from '@spinloom/quantities';
import type { Magnet } from './magnet.js';

/** The applied field µ0 H of the current stage, in tesla. */
export class AppliedField {
  /** Its formulas, for a plugin that needs it outside the magnet. */
  components: readonly Varying[] = [0, 0, 0].map((zero) => constant(zero));
  /** Its values at the spins, in T. */
  drive: Drive;
  private readonly points: Float64Array;

  /** @internal */
  constructor(magnet: Magnet) {
    this.points = new Float64Array(3 * magnet.size);
    for (const { space, offset } of magnet.lattices) this.points.set(space.points, 3 * offset);
    this.drive = new Drive(this.components, this.points, []);
  }

  /** @internal */
  set(components: readonly Varying[], path: Path): void {
    this.components = components;
    this.drive = new Drive(components, this.points, path);
  }
}
