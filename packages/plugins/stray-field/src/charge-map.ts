import {
  faceElement,
  faceGeometry,
  gradientMatrix,
  stiffnessMatrix,
  type Space,
} from '@spinloom/fem';
import { MatrixBuilder, sparseProduct, type SparseMatrix } from '@spinloom/linalg';
import { boundaryFaces, faceNodes, type Face, type Vector } from '@spinloom/mesh';

/**
 * The sparse maps that take the magnetisation M at the sites to its charges. Each group of sites
 * is a body of its own; where two touch, their charges on the common triangles add.
 */
export interface ChargeMap {
  /** The charged triangles. */
  triangles: Vector[][];
  /** Positions of the interior sites, and the Laplacian on them. */
  interiorPoints: Float64Array;
  laplacian: SparseMatrix;
  /** M → b_j = ∫ M·∇φ_j at interior sites. */
  volumeLoad: SparseMatrix;
  /** M → the mean of M·n on each triangle. */
  normalPart: SparseMatrix;
  /** M → (b − ∫_Γ M·n φ)/s at the boundary sites, with s = ∫_Γ φ. */
  fluxPart: SparseMatrix;
  /** U1 → (A U1)/s at the boundary sites. */
  interiorFlux: SparseMatrix;
  /**
   * Boundary sites → mean on each triangle. Lumping and that mean weaken a wave, so 2I − s⁻¹M comes first, for the
   * consistent mass M of the surface. It keeps the total charge.
   */
  faceMean: SparseMatrix;
}

/** The faces of the bodies, each with the number of its triangle. */
export function chargedFaces(sites: Space): {
  faces: { face: Face; triangle: number }[];
  triangles: Vector[][];
} {
  const { mesh } = sites;
  const numbers = new Map<Face, number>();
  const triangles: Vector[][] = [];
  const faces = boundaryFaces(mesh, sites.groups).map(({ face, twin }) => {
    const triangle =
      numbers.get(twin) ??
      triangles.push(faceNodes(mesh, face).map((node) => mesh.point(node))) - 1;
    numbers.set(face, triangle);
    return { face, triangle };
  });
  return { faces, triangles };
}

export function chargeMap(sites: Space): ChargeMap {
  const { faces, triangles } = chargedFaces(sites);
  const elements = faces.map(({ face, triangle }) => ({
    triangle,
    ...faceGeometry(sites.mesh, face),
    ...faceElement(sites, face),
  }));
  const s = new Float64Array(sites.size);
  for (const { unknowns, area } of elements) for (const i of unknowns) s[i] += area / 3;
  let count = 0;
  const interior = Int32Array.from(s, (area) => (area > 0 ? -1 : count++));
  const boundary = (i: number): number => (s[i] > 0 ? i : -1);
  const perArea = (builder: MatrixBuilder): SparseMatrix => {
    const matrix = builder.build();
    matrix.forEach((i, _, place) => (matrix.values[place] /= s[i]));
    return matrix;
  };

  const load = gradientMatrix(sites, sites).transpose();
  const flux = new MatrixBuilder(sites.size, 3 * sites.size).addMatrix(load, boundary, (j) => j);
  const normalPart = new MatrixBuilder(triangles.length, 3 * sites.size);
  const faceMean = new MatrixBuilder(triangles.length, sites.size);
  const sharpening = new MatrixBuilder(sites.size, sites.size);
  for (const { triangle, unknowns, area, normal, mass } of elements) {
    unknowns.forEach((j, b) => {
      faceMean.add(triangle, j, 1 / 3);
      unknowns.forEach((i, a) => sharpening.add(i, j, area * ((a === b ? 2 / 3 : 0) - mass[a][b])));
      normal.forEach((n, d) => {
        if (n === 0) return;
        normalPart.add(triangle, 3 * j + d, n / 3);
        unknowns.forEach((i, a) => flux.add(i, 3 * j + d, -area * mass[a][b] * n));
      });
    });
  }
  const stiffness = stiffnessMatrix(sites);
  return {
    triangles,
    interiorPoints: sites.points.filter((_, k) => interior[Math.floor(k / 3)] >= 0),
    laplacian: new MatrixBuilder(count, count).addMatrix(stiffness, (i) => interior[i]).build(),
    volumeLoad: new MatrixBuilder(count, 3 * sites.size)
      .addMatrix(
        load,
        (i) => interior[i],
        (j) => j,
      )
      .build(),
    normalPart: normalPart.build(),
    fluxPart: perArea(flux),
    interiorFlux: perArea(
      new MatrixBuilder(sites.size, count).addMatrix(stiffness, boundary, (j) => interior[j]),
    ),
    faceMean: sparseProduct(faceMean.build(), perArea(sharpening)),
  };
}
