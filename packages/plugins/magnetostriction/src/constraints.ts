import { formatQuantity, InputError, type Drive } from '@spinloom/core';
import { faceElement, type Space } from '@spinloom/fem';
import { vectorAt } from '@spinloom/mesh';
import type { Context } from './declaration.js';
import type { BoundarySurface } from './surfaces.js';

/** The prescribed components of the displacement. */
export class Constraints {
  /** The entries of u that are prescribed. */
  readonly entries: Int32Array;
  readonly drives: Drive[];
  /** One per surface and component. `slots` are places in `entries`, and `owners` the surfaces that set them first. */
  private readonly parts: {
    surface: BoundarySurface;
    drive: Drive;
    slots: number[];
    owners: BoundarySurface[];
  }[] = [];

  constructor({ drive, options }: Context, space: Space, surfaces: readonly BoundarySurface[]) {
    const refuseJumps =
      options.mode === 'static'
        ? undefined
        : 'A jump of a prescribed displacement carries unbounded energy, so the result would depend on the mesh and the step.';
    const first = new Map<number, { slot: number; surface: BoundarySurface }>();
    for (const surface of surfaces) {
      if (!surface.displacement) continue;
      const nodes = [
        ...new Set(surface.faces.flatMap((face) => faceElement(space, face).unknowns)),
      ];
      const points = Float64Array.from(nodes.flatMap((node) => vectorAt(space.points, node)));
      surface.displacement.forEach((value, axis) => {
        if (value === 'free') return;
        const places = nodes.map((node) => {
          if (!first.has(3 * node + axis))
            first.set(3 * node + axis, { slot: first.size, surface });
          return first.get(3 * node + axis)!;
        });
        const own = drive([value], points, [...surface.path, 'displacement', axis], {
          refuseJumps,
        });
        this.parts.push({
          surface,
          drive: own,
          slots: places.map(({ slot }) => slot),
          owners: places.map((place) => place.surface),
        });
      });
    }
    this.entries = Int32Array.from(first.keys());
    this.drives = this.parts.map((part) => part.drive);
    this.values(0, new Float64Array(this.entries.length));
  }

  get variesInTime(): boolean {
    return this.drives.some((drive) => drive.variesInTime);
  }

  /** Writes the value of each entry at time t. Two surfaces must agree where they meet. */
  values(t: number, out: Float64Array): void {
    for (const { surface, drive, slots, owners } of this.parts) {
      const values = drive.at(t);
      for (let i = 0; i < slots.length; i++) {
        if (owners[i] === surface) out[slots[i]] = values[i];
        else if (Math.abs(values[i] - out[slots[i]]) > 1e-6 * Math.abs(values[i]) + 1e-21) {
          throw new InputError(
            `Where "${owners[i].name}" and "${surface.name}" meet they prescribe different displacements at t = ${formatQuantity(t, 's')}.`,
            'Make them agree on the common edge, or leave that component free on one of them.',
            [...surface.path, 'displacement'],
          );
        }
      }
    }
  }
}
