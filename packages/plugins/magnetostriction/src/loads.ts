import type { Drive, Path, Varying } from '@spinloom/core';
import { faceElement, faceGeometry, massMatrix, Space } from '@spinloom/fem';
import { MatrixBuilder, SparseOperator, type SparseMatrix } from '@spinloom/linalg';
import type { Vector } from '@spinloom/mesh';
import type { Context } from './declaration.js';
import type { BoundarySurface } from './surfaces.js';

/** Tractions, pressures and body forces, interpolated at the nodes and integrated exactly. */
export class Loads {
  readonly drives: Drive[] = [];
  /** For each drive, the map from its values to nodal forces. */
  private readonly parts: { operator: SparseOperator; values: Float64Array; perVolume: boolean }[] =
    [];

  constructor(
    private readonly context: Context,
    private readonly space: Space,
    surfaces: readonly BoundarySurface[],
  ) {
    for (const surface of surfaces) {
      if (surface.traction) this.addSurface(surface, 'traction', surface.traction);
      if (surface.pressure) this.addSurface(surface, 'pressure', [surface.pressure]);
    }
    context.materials.forEach((material, region) => {
      const force = space.groups[region] < 0 ? undefined : material.get('bodyForce');
      if (!force) return;
      const own = new Space(space.mesh, {
        groups: space.groups.map((_, r) => (r === region ? 0 : -1)),
        order: space.shape.order,
      });
      const nodes = own.locateIn(space);
      const matrix = new MatrixBuilder(space.size, own.size).addMatrix(
        massMatrix(own),
        (i) => nodes[i],
        (j) => j,
      );
      this.add(force, own.points, material.pathOf('bodyForce'), matrix.build(), true);
    });
  }

  get variesInTime(): boolean {
    return this.drives.some((drive) => drive.variesInTime);
  }

  /** The order of the stress that the loads cause in a body of this size. */
  stressScale(length: number): number {
    return Math.max(
      0,
      ...this.parts.map(({ perVolume }, i) => this.drives[i].amplitude * (perVolume ? length : 1)),
    );
  }

  /** forces += scale · the nodal forces at time t. */
  addTo(forces: Float64Array, t: number, scale = 1): void {
    this.parts.forEach(({ operator, values }, i) => {
      values.set(this.drives[i].at(t));
      operator.apply(values, forces, scale, 1);
    });
  }

  private addSurface(
    { faces, path }: BoundarySurface,
    kind: 'traction' | 'pressure',
    components: Varying[],
  ): void {
    const { space } = this;
    const columns = new Map<string, number>();
    const points: Vector[] = [];
    const entries = faces.flatMap((face) => {
      const { area, normal } = faceGeometry(space.mesh, face);
      const { unknowns, mass, points: places } = faceElement(space, face);
      return places.flatMap((place, b) => {
        if (!columns.has(place.join())) columns.set(place.join(), points.push(place) - 1);
        const j = columns.get(place.join())!;
        // A pressure is the traction −p n.
        return unknowns.flatMap((i, a) =>
          kind === 'traction'
            ? [[i, j, area * mass[a][b]]]
            : normal.map((n, d) => [3 * i + d, j, -n * area * mass[a][b]]),
        );
      });
    });
    const matrix = new MatrixBuilder((3 * space.size) / components.length, points.length);
    for (const [i, j, value] of entries) matrix.add(i, j, value);
    this.add(components, Float64Array.from(points.flat()), [...path, kind], matrix.build());
  }

  private add(
    components: Varying[],
    points: Float64Array,
    path: Path,
    matrix: SparseMatrix,
    perVolume = false,
  ): void {
    const { backend, drive } = this.context;
    const width = components.length === 3 ? 3 : 1;
    this.drives.push(drive(components, points, path));
    this.parts.push({
      operator: new SparseOperator(backend, matrix, width),
      values: backend.f64(width * matrix.columns),
      perVolume,
    });
  }
}
