import { Transfer } from '@spinloom/fem';
import type { Mesh } from '@spinloom/mesh';
import { RunError } from '@spinloom/quantities';
import { layoutOf, onSpins } from '../bus/layout.js';
import type { MeshChange } from '../contract/adaptivity.js';
import type { SavedState } from '../contract/persistent.js';
import type { Model } from '../contract/plugin.js';
import { dotAt } from '../model/spins.js';
import { restoreGaussLaw } from './gauss-law.js';
import { settle } from './settle.js';

const total = (model: Model): number => model.energies().reduce((sum, energy) => sum + energy, 0);

/** Moves the state of a model into one that is the same but for its mesh. */
export class Migration implements MeshChange {
  readonly from: Mesh;
  readonly to: Mesh;
  /** The change of the total energy, in J. */
  readonly energy: number;
  private readonly transfer: Transfer;
  /** The new m less the interpolated one. */
  private readonly correction: Float64Array;

  constructor(
    private readonly before: Model,
    private readonly after: Model,
  ) {
    this.from = before.mesh;
    this.to = after.mesh;
    this.transfer = new Transfer(this.from, this.to);
    const energy = total(before);
    after.magnet.t = before.magnet.t;
    this.correction = this.moveMagnetisation();
    this.moveAll(Object.fromEntries(before.state), Object.fromEntries(after.state));
    after.subsystems.forEach((subsystem, i) => subsystem.follow?.(before.subsystems[i], this));
    this.energy = total(after) - energy;
  }

  move(source: Float64Array, target: Float64Array): void {
    const [from, to] = [source, target].map(layoutOf);
    if (!from || from.kind !== to?.kind)
      throw new RangeError('Only arrays that are declared alike can be moved to another mesh.');
    switch (to.kind) {
      case 'mesh-free':
        return target.set(source);
      case 'nodes':
        return this.transfer.nodal((from as typeof to).space, to.space, source, target);
      case 'elements':
        return this.transfer.elementwise((from as typeof to).space, to.space, source, target);
      case 'spins':
        return this.moveSpins(source, target, to.meaning);
      case 'edges':
        this.transfer.edges((from as typeof to).space, to.space, source, target);
        if (to.gauss) restoreGaussLaw(to.space, to.gauss, target, this.after.backend);
    }
  }

  /** Fills each of the targets from the source of the same name. */
  moveAll(sources: SavedState, targets: SavedState): SavedState {
    for (const [name, target] of Object.entries(targets)) {
      if (!layoutOf(target))
        throw new RunError(
          `The array "${name}" cannot follow a change of mesh.`,
          'Declare it with onNodes, onSpins or their like, or keep the mesh fixed.',
        );
      if (layoutOf(target)!.kind !== 'rebuilt') this.move(sources[name], target);
    }
    return targets;
  }

  private moveSpins(source: Float64Array, target: Float64Array, meaning?: string): void {
    const [from, to] = [this.before.magnet, this.after.magnet];
    const width = source.length / from.size;
    const values =
      meaning === 'gradient'
        ? source.map((value, i) => value / from.moment[Math.floor(i / width)])
        : source;
    to.lattices.forEach((lattice, i) => {
      const part = (array: Float64Array, { offset, space }: typeof lattice): Float64Array =>
        array.subarray(width * offset, width * (offset + space.size));
      const old = from.lattices[i];
      this.transfer.nodal(old.space, lattice.space, part(values, old), part(target, lattice));
    });
    if (meaning === 'gradient')
      target.forEach((_, i) => (target[i] *= to.moment[Math.floor(i / width)]));
    if (meaning === 'magnetisation') target.forEach((_, i) => (target[i] += this.correction[i]));
  }

  /** Interpolates direction and length apart, so that a unit field stays one. Returns the correction. */
  private moveMagnetisation(): Float64Array {
    const [old, { m, size }] = [this.before.magnet, this.after.magnet];
    const lengths = new Float64Array(size).fill(1);
    if (old.projectionFree)
      this.moveSpins(
        old.moment.map((_, spin) => Math.sqrt(dotAt(old.m, old.m, 3 * spin))),
        lengths,
      );
    const restoreLengths = (): void =>
      lengths.forEach((length, spin) => {
        const actual = Math.sqrt(dotAt(m, m, 3 * spin));
        if (!(actual > 1e-8))
          throw new RunError(
            'The mesh cannot be refined between two spins that are exactly opposite.',
            'Give the initial wall a width, or tilt one of its domains a little.',
          );
        for (let d = 3 * spin; d < 3 * spin + 3; d++) m[d] *= length / actual;
      });
    this.move(onSpins(old, old.m), onSpins(this.after.magnet, m));
    const interpolated = m.slice();
    restoreLengths();
    settle(this.before, this.after, this).forEach((turn, i) => (m[i] += turn));
    restoreLengths();
    return interpolated.map((value, i) => m[i] - value);
  }
}
