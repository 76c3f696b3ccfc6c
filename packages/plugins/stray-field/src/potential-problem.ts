import { InputError, RunError } from '@spinloom/core';
import {
  faceElement,
  gradientMatrix,
  layerMatrix,
  singleLayerMatrix,
  stiffnessMatrix,
  TriangleLayers,
  type LayerRow,
  type Space,
} from '@spinloom/fem';
import type { Backend } from '@spinloom/kernels';
import { HierarchicalMatrix, MatrixBuilder, type SparseMatrix } from '@spinloom/linalg';
import { dot, FACE_CORNERS, vectorAt } from '@spinloom/mesh';
import type { Boundary } from './boundary.js';
import { LinearMaps, type LinearMap } from './linear-maps.js';

export const FLUXES = ['conservative', 'elementwise'] as const;
export type Flux = (typeof FLUXES)[number];

/** A closed surface fills its known share of the view from any of its points, well within this. */
const SOLID_ANGLE_GAP = 0.05;

/** The operators that the methods for the potential U, with H = −∇U, have in common. */
export class PotentialProblem {
  readonly maps: LinearMaps;
  /** The stiffness matrix A. */
  readonly laplacian: SparseMatrix;
  /** M at the sites → b_j = ∫ M·∇φ_j. */
  readonly load: LinearMap;
  /** U → its values at the boundary nodes. */
  readonly trace: LinearMap;
  private interior?: LinearMap;

  constructor(
    backend: Backend,
    private readonly sites: Space,
    readonly boundary: Boundary,
    private readonly tolerance: number,
  ) {
    this.maps = new LinearMaps(backend);
    this.laplacian = stiffnessMatrix(boundary.space);
    this.load = this.maps.sparse(gradientMatrix(sites, boundary.space).transpose());
    this.trace = this.maps.select(boundary.nodes, boundary.space.size);
  }

  /** b → the U that vanishes on the boundary and has A U = b inside. */
  get dirichlet(): LinearMap {
    const { space, nodeOf } = this.boundary;
    return (this.interior ??= this.maps.inverse(
      this.laplacian,
      space.points,
      (i) => nodeOf[i] < 0,
    ));
  }

  /** b → a solution of A U = b that is 0 at one node of each body. */
  neumann(): LinearMap {
    const { space } = this.boundary;
    const pinned = new Set(new Map(Array.from(space.bodies(), (body, i) => [body, i])).values());
    return this.maps.inverse(this.laplacian, space.points, (i) => !pinned.has(i));
  }

  /** Boundary values → their discrete harmonic extension. */
  extension(): LinearMap {
    const { maps, trace } = this;
    const correction = maps.product(this.dirichlet, maps.sparse(this.laplacian));
    return maps.product(maps.minus(maps.identity(trace.columns), correction), trace.transpose());
  }

  /** The Galerkin matrix V on the triangles, and its diagonal. */
  galerkinSingleLayer(): { V: LinearMap; diagonal: number[] } {
    const kernel = singleLayerMatrix(this.boundary.corners());
    const diagonal = this.boundary.areas.map((_, t) => kernel.entry(t, t));
    const matrix = new HierarchicalMatrix(this.maps.backend, kernel, this.tolerance);
    return { V: this.maps.symmetric(matrix, diagonal.length), diagonal };
  }

  /** The rows of a layer potential. */
  layer(kind: 'single' | 'double', rows: readonly LayerRow[]): LinearMap {
    const { points, triangles } = this.boundary;
    const map = this.maps.compressed(layerMatrix(kind, points, triangles, rows), this.tolerance);
    if (kind === 'single') return map;
    const angles = typeof rows[0] === 'number' ? this.solidAngles() : undefined;
    const gap = this.maps
      .rowSums(map)
      .reduce((largest, sum, i) => Math.max(largest, Math.abs(sum + (angles?.[i] ?? 0.5))), 0);
    if (!(gap < SOLID_ANGLE_GAP)) {
      throw new InputError(
        'Magnetic bodies touch or overlap without sharing their nodes, and the double layer of this method is wrong there.',
        'Fuse the volumes (Gmsh: BooleanFragments) and mesh again, or use the method galerkin.',
        ['physics', 'strayField', 'method'],
      );
    }
    // At the nodes there is no quadrature, so any gap is the compression's.
    if (angles && gap > 10 * this.tolerance + 1e-6) {
      throw new RunError(
        `The compressed double layer misses the solid angles by ${gap.toExponential(1)}.`,
        'Lower physics.strayField.tolerance, or use the method galerkin.',
      );
    }
    return map;
  }

  /** The charge w = M·n − ∂U1/∂n on each triangle, as w = ofM·M − ofU1·U1, for U1 = dirichlet·b. */
  charge(flux: Flux): { ofM: LinearMap; ofU1: LinearMap } {
    const { maps, sites, boundary, trace } = this;
    const { space, faces, normals, areas, nodeAreas } = boundary;
    const normalPart = new MatrixBuilder(faces.length, 3 * sites.size);
    const surfaceLoad = new MatrixBuilder(nodeAreas.length, 3 * sites.size);
    const slope = new MatrixBuilder(faces.length, space.size);
    const gradients = new Float64Array(12);
    faces.forEach((face, t) => {
      const { unknowns, mass } = faceElement(sites, face);
      const nodes = faceElement(space, face).unknowns.map((i) => boundary.nodeOf[i]);
      unknowns.forEach((j, b) =>
        normals[t].forEach((n, d) => {
          normalPart.add(t, 3 * j + d, n / 3);
          nodes.forEach((z, a) => surfaceLoad.add(z, 3 * j + d, areas[t] * mass[a][b] * n));
        }),
      );
      space.mesh.gradients(face >> 2, gradients);
      for (let a = 0; a < 4; a++)
        slope.add(t, space.unknown(face >> 2, a), dot(vectorAt(gradients, a), normals[t]));
    });
    const normal = maps.sparse(normalPart.build());
    if (flux === 'elementwise') return { ofM: normal, ofU1: maps.sparse(slope.build()) };
    // The flux from the residual of the discrete equation, which leaves no net charge.
    const mean = maps.sparse(
      boundary.toTriangles((t, a) => 1 / (3 * nodeAreas[boundary.triangles[t][a]])),
    );
    const residual = maps.minus(maps.sparse(surfaceLoad.build()), maps.product(trace, this.load));
    return {
      ofM: maps.minus(normal, maps.product(mean, residual)),
      ofU1: maps.product(mean, trace, maps.sparse(this.laplacian)),
    };
  }

  /** The share of the full solid angle that the tetrahedra fill at each boundary node. */
  private solidAngles(): Float64Array {
    const { space, nodeOf, nodes } = this.boundary;
    const angles = new Float64Array(nodes.length);
    const parts = new Float64Array(3);
    for (const element of space.elements) {
      FACE_CORNERS.forEach((corners, a) => {
        const z = nodeOf[space.unknown(element, a)];
        if (z < 0) return;
        const opposite = new TriangleLayers(corners.map((b) => space.nodePoint(element, b)));
        opposite.doubleLayer(...space.nodePoint(element, a), parts);
        angles[z] -= parts[0] + parts[1] + parts[2];
      });
    }
    return angles;
  }
}
