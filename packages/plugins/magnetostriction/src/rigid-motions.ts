import type { Space } from '@spinloom/fem';
import type { Backend } from '@spinloom/kernels';
import { symmetricEigen, VectorSpace, type LinearOperator } from '@spinloom/linalg';
import { cross, norm, scale, subtract, vectorAt, type Vector } from '@spinloom/mesh';

const UNIT: Vector[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

/** The translations and rotations of each body that the prescribed components and periods allow. */
export class RigidMotions {
  /** Entries of u that, if held too, leave no rigid motion. */
  readonly pins: number[] = [];
  /** Orthonormal in the mass matrix, each with its product with that matrix. */
  private readonly modes: { motion: Float64Array; inertia: Float64Array }[] = [];
  private readonly vectors: VectorSpace;

  constructor(backend: Backend, space: Space, held: Int32Array, mass: LinearOperator) {
    const vectors = (this.vectors = new VectorSpace(backend, 3 * space.size));
    const bodyOf = space.bodies();
    for (const body of new Set(bodyOf)) {
      const motions = freeMotions(space, held, (node) => bodyOf[node] === body).map((motion) =>
        backend.f64(motion),
      );
      this.pins.push(...choosePins(motions));
      for (const motion of motions) {
        const inertia = vectors.create();
        this.removeFrom(motion);
        mass.apply(motion, inertia);
        const length = Math.sqrt(vectors.dot(motion, inertia));
        for (const vector of [motion, inertia]) vectors.scale(vector, 1 / length, vector);
        this.modes.push({ motion, inertia });
      }
    }
  }

  /** Leaves a displacement with no mean translation or rotation. */
  removeFrom(u: Float64Array): void {
    for (const { motion, inertia } of this.modes)
      this.vectors.add(u, -this.vectors.dot(inertia, u), motion);
  }

  /** Subtracts the inertial forces of the rigid acceleration that these forces would cause. */
  balance(forces: Float64Array): void {
    for (const { motion, inertia } of this.modes)
      this.vectors.add(forces, -this.vectors.dot(motion, forces), inertia);
  }

  /** The largest net force or moment, as a share of what it would be if no forces cancelled. */
  imbalance(forces: Float64Array): number {
    const shares = this.modes.map(({ motion }) => {
      let gross = 0;
      for (let node = 0; 3 * node < forces.length; node++)
        gross += norm(vectorAt(motion, node)) * norm(vectorAt(forces, node));
      return gross === 0 ? 0 : Math.abs(this.vectors.dot(motion, forces)) / gross;
    });
    return Math.max(0, ...shares);
  }
}

/** The combinations of a body's six rigid motions that move no held entry and tear no period. */
function freeMotions(
  space: Space,
  held: Int32Array,
  inBody: (node: number) => boolean,
): Float64Array[] {
  const nodes = Array.from({ length: space.size }, (_, node) => node).filter(inBody);
  const elements = space.elements.filter((element) => inBody(space.unknown(element, 0)));
  const origin = vectorAt(space.points, nodes[0]);
  const size = elements.reduce(
    (largest, element) =>
      Math.max(largest, ...[0, 1].map((a) => norm(subtract(space.nodePoint(element, a), origin)))),
    0,
  );
  const six = (point: Vector): Vector[] => [
    ...UNIT,
    ...UNIT.map((axis) => cross(axis, scale(subtract(point, origin), 1 / size))),
  ];

  const gram = new Float64Array(36);
  const forbid = (row: number[]): void =>
    gram.forEach((_, k) => (gram[k] += row[k % 6] * row[Math.floor(k / 6)]));
  for (const entry of held) {
    const node = Math.floor(entry / 3);
    if (inBody(node)) forbid(six(vectorAt(space.points, node)).map((motion) => motion[entry % 3]));
  }
  for (const element of space.mesh.periodic ? elements : []) {
    for (let a = 0; a < 4; a++) {
      const [here, image] = [
        space.nodePoint(element, a),
        vectorAt(space.points, space.unknown(element, a)),
      ];
      if (norm(subtract(here, image)) === 0) continue;
      const [p, q] = [six(here), six(image)];
      for (let d = 0; d < 3; d++) forbid(p.map((motion, k) => motion[d] - q[k][d]));
    }
  }
  const { values, vectors } = symmetricEigen(gram, 6);
  return vectors
    .filter((_, i) => values[i] <= 1e-13 * values[0])
    .map((weights) => {
      const motion = new Float64Array(3 * space.size);
      for (const node of nodes) {
        six(vectorAt(space.points, node)).forEach((each, k) =>
          each.forEach((x, d) => (motion[3 * node + d] += weights[k] * x)),
        );
      }
      for (const entry of held) motion[entry] = 0;
      return motion;
    });
}

/** Gaussian elimination with pivoting, so that the pins lie far apart. */
function choosePins(motions: readonly Float64Array[]): number[] {
  const rest = motions.map((motion) => motion.slice());
  return rest.map((motion, k) => {
    const pin = motion.reduce((best, x, i) => (Math.abs(x) > Math.abs(motion[best]) ? i : best), 0);
    for (const other of rest.slice(k + 1)) {
      const factor = other[pin] / motion[pin];
      motion.forEach((x, i) => (other[i] -= factor * x));
    }
    return pin;
  });
}
