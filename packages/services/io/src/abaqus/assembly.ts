import {
  cross,
  dot,
  MeshError,
  normalise,
  subtract,
  vectorAt,
  type MeshFile,
  type Vector,
} from '@spinloom/mesh';
import { printable } from '../input-file.js';
import { limit } from '../limits.js';
import type { Member, NamedSet, Part } from './part.js';

/** The corners of the faces S1 to S4 of a tetrahedron. */
const SIDES = new Map([
  ['S1', [0, 1, 2]],
  ['S2', [0, 3, 1]],
  ['S3', [1, 3, 2]],
  ['S4', [2, 3, 0]],
]);
const AGAIN = 'Export the file again.';
const MAX_NESTING = 100;

export interface Instance {
  name: string;
  part: Part;
  /** A shift; then two points on an axis, and the degrees to turn about it. */
  shift?: number[];
  turn?: number[];
}

/** An instance with the index of its first node, tetrahedron and triangle in the whole mesh. */
type Placed = Instance & { node: number; tetrahedron: number; triangle: number };
type Kind = 'nodeSets' | 'elementSets';

function move(point: Vector, { shift = [0, 0, 0], turn }: Instance): number[] {
  const shifted = point.map((x, d) => x + shift[d]) as Vector;
  if (!turn || turn[6] === 0) return shifted;
  const axis = normalise(subtract(vectorAt(turn, 1), vectorAt(turn, 0)));
  const arm = subtract(shifted, vectorAt(turn, 0));
  const [cos, sin] = [Math.cos, Math.sin].map((f) => f((turn[6] * Math.PI) / 180));
  return cross(axis, arm).map(
    (across, d) => turn[d] + arm[d] * cos + across * sin + axis[d] * dot(axis, arm) * (1 - cos),
  );
}

/** Puts the instances into one mesh, and resolves their sets. The first is the model itself. */
export class Assembly {
  private readonly points: number[] = [];
  private readonly tetrahedra: number[] = [];
  private readonly triangles: number[] = [];
  private readonly placed: Placed[];
  private readonly byName: Map<string, Placed>;
  /** Sets may name sets, so a small file could ask for any amount of work. */
  private room: number;

  constructor(instances: readonly Instance[]) {
    const total = (size: (part: Part) => number): number =>
      instances.reduce((sum, { part }) => sum + size(part), 0);
    const nodes = limit(
      'nodes',
      total((part) => part.nodes.size),
    );
    this.room =
      1e6 +
      32 *
        (nodes +
          limit(
            'tetrahedra',
            total((part) => part.elements.size),
          ));
    this.placed = instances.map((instance) => this.place(instance));
    this.byName = new Map(this.placed.map((each) => [each.name.toUpperCase(), each]));
  }

  toMesh(): MeshFile {
    // Sets of one name in several instances are one set.
    const volumes = new Map<string, { name: string; items: number[] }>();
    const surfaces: typeof volumes = new Map();
    const nodeSets: typeof volumes = new Map();
    const into = (all: typeof volumes, name: string): number[] => {
      const key = name.toUpperCase();
      if (!all.has(key)) all.set(key, { name, items: [] });
      return all.get(key)!.items;
    };
    const visible = (sets: Iterable<NamedSet>): NamedSet[] =>
      [...sets].filter(({ internal }) => !internal);
    for (const owner of this.placed) {
      const { part } = owner;
      for (const { name, members } of visible(part.elementSets.values())) {
        const [solid, flat] = [into(volumes, name), into(surfaces, name)];
        this.visit(owner, 'elementSets', members, (element) =>
          element >= 0 ? solid.push(element) : flat.push(...this.face(element, '')),
        );
      }
      for (const { name, members } of visible([...part.nodeSets.values(), ...part.nodeSurfaces])) {
        const nodes = into(nodeSets, name);
        this.visit(owner, 'nodeSets', members, (node) => nodes.push(node));
      }
      for (const { name, faces } of part.surfaces) {
        const [corners, nodes] = [into(surfaces, name), into(nodeSets, name)];
        for (const { member, side } of faces)
          this.visit(owner, 'elementSets', [member], (element) =>
            // Without a side, the outer faces are meant.
            element >= 0 && side === ''
              ? nodes.push(...this.tetrahedra.slice(4 * element, 4 * element + 4))
              : corners.push(...this.face(element, side)),
          );
      }
    }
    const filled = (all: typeof volumes): { name: string; items: number[] }[] =>
      [...all.values()].filter(({ items }) => items.length > 0);
    const listed = filled(surfaces);
    const groups = filled(volumes).map(({ name, items }, i) => ({
      id: i + 1,
      name,
      elements: items,
    }));
    return {
      points: this.points,
      tetrahedra: this.tetrahedra,
      regionIds: groups.length > 0 ? new Int32Array(this.tetrahedra.length / 4) : undefined,
      groups,
      surfaces: listed.map(({ name, items }, i) => ({ id: i + 1, name, triangles: items })),
      nodeSets: filled(nodeSets)
        .filter(({ name }) => !surfaces.get(name.toUpperCase())?.items.length)
        .filter(({ name }) => !volumes.get(name.toUpperCase())?.items.length)
        .map(({ name, items }, i) => ({ id: listed.length + i + 1, name, nodes: items })),
    };
  }

  private place(instance: Instance): Placed {
    const { points, tetrahedra, triangles } = this;
    const { part } = instance;
    const node = points.length / 3;
    const placed = {
      ...instance,
      node,
      tetrahedron: tetrahedra.length / 4,
      triangle: triangles.length / 3,
    };
    for (let i = 0; i < part.nodes.size; i++)
      points.push(...move(vectorAt(part.points, i), instance));
    for (const key of ['tetrahedra', 'triangles'] as const) {
      for (const label of part[key]) {
        const own = part.nodes.get(label);
        if (own === undefined)
          throw new MeshError(
            `An element uses node ${label}, which the file does not list.`,
            AGAIN,
          );
        this[key].push(node + own);
      }
    }
    return placed;
  }

  private face(element: number, side: string): number[] {
    if (element < 0) return this.triangles.slice(-3 * (element + 1), -3 * element);
    const corners = SIDES.get(side);
    if (!corners) throw new MeshError(`A tetrahedron has no face "${printable(side, 20)}".`, AGAIN);
    return corners.map((a) => this.tetrahedra[4 * element + a]);
  }

  /** Calls `use` with the index of each member; triangles have −1 − theirs. */
  private visit(
    scope: Placed,
    kind: Kind,
    members: readonly Member[],
    use: (index: number) => void,
    depth = 0,
  ): void {
    for (const member of members) {
      const owner = member.instance === undefined ? scope : this.instance(member.instance);
      this.room -= 'set' in member ? 1 : 1 + (member.to - member.from) / member.step;
      if (this.room < 0 || depth > MAX_NESTING)
        throw new MeshError(
          'The sets have far more members than the mesh has elements, or contain themselves.',
          'Check the ranges of GENERATE, and the sets that name other sets.',
        );
      if ('set' in member) {
        const [holder, set] = this.findSet(owner, kind, member.set);
        this.visit(holder, kind, set.members, use, depth + 1);
        continue;
      }
      // Labels that are missing are gaps in the numbering, or elements such as beams.
      for (let label = member.from; label <= member.to; label += member.step) {
        const own = (kind === 'nodeSets' ? owner.part.nodes : owner.part.elements).get(label);
        if (own === undefined) continue;
        use(
          kind === 'nodeSets'
            ? owner.node + own
            : own >= 0
              ? owner.tetrahedron + own
              : own - owner.triangle,
        );
      }
    }
  }

  private instance(name: string): Placed {
    if (this.byName.has(name)) return this.byName.get(name)!;
    throw new MeshError(`There is no instance "${printable(name)}".`, AGAIN);
  }

  private findSet(owner: Placed, kind: Kind, name: string): [Placed, NamedSet] {
    const own = owner.part[kind].get(name);
    if (own) return [owner, own];
    const dot = name.indexOf('.');
    if (dot > 0) return this.findSet(this.instance(name.slice(0, dot)), kind, name.slice(dot + 1));
    throw new MeshError(`The set "${printable(name)}" is used but not defined.`, AGAIN);
  }
}
