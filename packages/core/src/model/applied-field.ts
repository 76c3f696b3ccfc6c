import { constant, Drive, type Path, type Varying } from '@spinloom/quantities';
import type { AppliedField, Magnet } from '../contract/magnet.js';

/** Evaluates the applied field at the spins. It is zero until a stage sets it. */
export class FieldAtSpins implements AppliedField {
  components: readonly Varying[] = [0, 0, 0].map((zero) => constant(zero));
  drive: Drive;
  private readonly points: Float64Array;

  constructor(magnet: Magnet) {
    this.points = new Float64Array(3 * magnet.size);
    for (const { space, offset } of magnet.lattices) this.points.set(space.points, 3 * offset);
    this.drive = new Drive(this.components, this.points, []);
  }

  set(components: readonly Varying[], path: Path): void {
    this.components = components;
    this.drive = new Drive(components, this.points, path);
  }
}
