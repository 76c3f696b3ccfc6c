import { elasticityMatrix, faceElement, faceGeometry, massMatrix, type Space } from '@spinloom/fem';
import { symmetricEigen, type SparseMatrix } from '@spinloom/linalg';
import { dot, norm, subtract, type Vector } from '@spinloom/mesh';
import type { Solid } from './solid.js';
import type { BoundarySurface } from './surfaces.js';
import { christoffel, expand, matrixFunction } from './tensors.js';

/** A layer weakens the fastest wave by e to this power on its way in and out, besides the face behind it. */
const LAYER_ATTENUATION = 3;

/** The matrix that gives the viscous forces from the velocities; none if nothing damps. */
export function dampingMatrix(
  space: Space,
  solids: readonly (Solid | undefined)[],
  surfaces: readonly BoundarySurface[],
): SparseMatrix | undefined {
  const absorbing = surfaces.filter((surface) => surface.absorbing);
  if (
    absorbing.length === 0 &&
    !solids.some((solid) => solid && solid.damping.mass + solid.damping.stiffness > 0)
  )
    return undefined;
  const viscosities = solids.map(
    (solid) => solid && expand(solid.C).map((c) => c * solid.damping.stiffness),
  );
  const matrix = elasticityMatrix(space, (r) => viscosities[r]!);
  const rates = new Float64Array(space.mesh.elementCount);
  for (const surface of absorbing) {
    addDashpots(matrix, space, solids, surface);
    if (typeof surface.absorbing === 'object')
      addLayer(rates, space, solids, surface, surface.absorbing.thickness);
  }
  return matrix.add(
    massMatrix(
      space,
      (r, element) => solids[r]!.density * (solids[r]!.damping.mass + rates[element]),
    ),
  );
}

/** σn = −√(ρΓ(n)) v: Lysmer and Kuhlemeyer's face, exact at normal incidence for any crystal. */
function addDashpots(
  matrix: SparseMatrix,
  space: Space,
  solids: readonly (Solid | undefined)[],
  { faces }: BoundarySurface,
): void {
  for (const face of faces) {
    const { C, density } = solids[space.mesh.regionOf[face >> 2]]!;
    const { area, normal } = faceGeometry(space.mesh, face);
    const { unknowns, mass } = faceElement(space, face);
    const impedance = matrixFunction(christoffel(C, normal), 3, (modulus) =>
      Math.sqrt(density * modulus),
    );
    unknowns.forEach((i, a) =>
      unknowns.forEach((j, b) => {
        const place = 9 * matrix.find(i, j);
        impedance.forEach((value, k) => (matrix.values[place + k] += area * mass[a][b] * value));
      }),
    );
  }
}

/** Adds a friction rate per tetrahedron that rises quadratically towards the surface. */
function addLayer(
  rates: Float64Array,
  space: Space,
  solids: readonly (Solid | undefined)[],
  { faces }: BoundarySurface,
  thickness: number,
): void {
  const { mesh } = space;
  const patches = faces.map((face) => {
    const { centre, normal } = faceGeometry(mesh, face);
    const { C, density } = solids[mesh.regionOf[face >> 2]]!;
    const radius = Math.max(
      ...faceElement(space, face).points.map((point) => norm(subtract(point, centre))),
    );
    return {
      centre,
      normal,
      radius,
      speed: Math.sqrt(symmetricEigen(christoffel(C, normal), 3).values[0] / density),
    };
  });
  for (const element of space.elements) {
    const corners = [0, 1, 2, 3].map((a) => space.nodePoint(element, a));
    const [x, y, z] = corners[0].map((_, d) =>
      corners.reduce((sum, corner) => sum + corner[d] / 4, 0),
    );
    let nearest = patches[0];
    let closest = Infinity;
    for (const patch of patches) {
      const square =
        (x - patch.centre[0]) ** 2 + (y - patch.centre[1]) ** 2 + (z - patch.centre[2]) ** 2;
      if (square < closest) [nearest, closest] = [patch, square];
    }
    const offset: Vector = subtract([x, y, z], nearest.centre);
    const depth =
      Math.max(Math.abs(dot(offset, nearest.normal)), norm(offset) - nearest.radius) / thickness;
    if (depth < 1)
      rates[element] += ((3 * LAYER_ATTENUATION * nearest.speed) / thickness) * (1 - depth) ** 2;
  }
}
