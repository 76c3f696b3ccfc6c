import { printable } from '../input-file.js';
import { limit } from '../limits.js';
import { ONLY_TETRAHEDRA } from '../mesh-parts.js';
import type { Deck, Keyword } from './deck.js';

const SOLID = /^(?:C|DC|DCC|AC|EMC|QEC|Q|FC|EC)3D(\d+)/;
const OTHER_VOLUME = /^(COH3D|CIN3D|GK3D(6|8|12|18)|SC[68]|CSS8|CCL)/;
const TRIANGLE = /^(?:CP[SE]|D?S|DC2D|STRI|R3D|M3D|SFM3D)([36])5?(?!\d)/;
const GENERATING = /^(NGEN|NFILL|NCOPY|NMAP|ELGEN|ELCOPY|IMPORT)$/;

/** A range of labels, or the name of another set. In an assembly, `instance` says whose. */
export type Member = ({ from: number; to: number; step: number } | { set: string }) & {
  instance?: string;
};

export interface NamedSet {
  name: string;
  /** Abaqus/CAE's own helpers, which users never see. */
  internal: boolean;
  members: Member[];
}

/** The nodes, elements and sets of a part, an instance, or the model as a whole. */
export class Part {
  readonly nodes = new Map<number, number>();
  readonly points: number[] = [];
  /** By label: the index of a tetrahedron, or −1 − the index of a triangle. */
  readonly elements = new Map<number, number>();
  /** The labels of their corners. */
  readonly tetrahedra: number[] = [];
  readonly triangles: number[] = [];
  /** By name in upper case. */
  readonly elementSets = new Map<string, NamedSet>();
  readonly nodeSets = new Map<string, NamedSet>();
  readonly surfaces: { name: string; faces: { member: Member; side: string }[] }[] = [];
  readonly nodeSurfaces: NamedSet[] = [];

  constructor(private readonly deck: Deck) {}

  /** Reads the data of a keyword that describes the mesh, and ignores any other. */
  read({ name, options }: Keyword): void {
    const { deck } = this;
    if (name === 'NODE') this.readNodes(options);
    else if (name === 'ELEMENT') this.readElements(options);
    else if (name === 'ELSET') this.readSet(this.elementSets, options.get(name), options);
    else if (name === 'NSET') this.readSet(this.nodeSets, options.get(name), options);
    else if (name === 'SURFACE') this.readSurface(options);
    else if (GENERATING.test(name) || (name === 'SYSTEM' && deck.data()))
      throw deck.error(
        `*${name} computes nodes or elements, which is not supported.`,
        'Write the input file from Abaqus/CAE, which lists them all.',
      );
  }

  private setOf(sets: Map<string, NamedSet>, name?: string, internal = false): Member[] {
    if (!name) return [];
    const key = name.toUpperCase();
    if (!sets.has(key)) sets.set(key, { name: printable(name), internal, members: [] });
    limit('groups or entities', sets.size);
    return sets.get(key)!.members;
  }

  private readNodes(options: Keyword['options']): void {
    const { deck, nodes } = this;
    if (!/^r?$/i.test(options.get('SYSTEM') ?? ''))
      throw deck.error('These nodes are not in Cartesian coordinates.', 'List them as x, y, z.');
    const members = this.setOf(this.nodeSets, options.get('NSET'));
    for (let row; (row = deck.data());) {
      if (row.length === 0) continue;
      // The components of a normal may follow the coordinates.
      if (row.length > 4 && (row.length !== 7 || !row.some((entry) => entry.includes('.'))))
        throw deck.error(
          'A node has more than three coordinates.',
          'A decimal comma splits a number in two: use a point.',
        );
      const label = deck.label(row[0]);
      if (nodes.has(label)) throw deck.error(`Node ${label} is listed twice.`);
      nodes.set(label, limit('nodes', nodes.size + 1) - 1);
      this.points.push(deck.number(row[1]), deck.number(row[2]), deck.number(row[3]));
      addLabel(members, label);
    }
  }

  private readElements(options: Keyword['options']): void {
    const { deck, elements } = this;
    const type = options.get('TYPE')?.toUpperCase() ?? '';
    if (!type) throw deck.error('*ELEMENT has no TYPE.');
    const solid = SOLID.exec(type)?.[1];
    if (solid ? solid !== '4' && solid !== '10' : OTHER_VOLUME.test(type))
      throw deck.error(
        `The mesh has volume elements that are not tetrahedra: ${type}.`,
        ONLY_TETRAHEDRA,
      );
    const nodes = Number(solid ?? TRIANGLE.exec(type)?.[1] ?? 0);
    const members = this.setOf(this.elementSets, options.get('ELSET'));
    const target = solid ? this.tetrahedra : this.triangles;
    for (let row; nodes > 0 && (row = deck.data());) {
      if (row.length === 0) continue;
      for (let more; row.length <= nodes && (more = deck.data());) row = row.concat(more);
      if (row.length <= nodes && deck.finished) throw deck.cursor.cutOff();
      if (row.length !== nodes + 1)
        throw deck.error(`An element ${type} must have ${nodes} nodes.`);
      const label = deck.label(row[0]);
      if (elements.has(label)) throw deck.error(`Element ${label} is listed twice.`);
      limit('tetrahedra', elements.size + 1);
      elements.set(label, solid ? target.length / 4 : -1 - target.length / 3);
      for (let k = 1; k <= (solid ? 4 : 3); k++) target.push(deck.label(row[k]));
      addLabel(members, label);
    }
  }

  private member(entry: string, instance?: string): Member {
    const [, prefix = instance, digits] = /^(?:(.+)\.)?(\d{1,15})$/.exec(entry) ?? [];
    if (!digits) return { set: entry.toUpperCase(), instance };
    return { from: Number(digits), to: Number(digits), step: 1, instance: prefix?.toUpperCase() };
  }

  private readSet(
    sets: Map<string, NamedSet>,
    name: string | undefined,
    options: Keyword['options'],
  ): void {
    const { deck } = this;
    const members = this.setOf(sets, name, options.has('INTERNAL'));
    const instance = options.get('INSTANCE')?.toUpperCase();
    for (let row; (row = deck.data());) {
      if (options.has('GENERATE')) {
        const [from, to, step] = [row[0], row[1], row[2] || '1'].map((entry) => deck.label(entry));
        if (step === 0 || to < from) throw deck.error('This is not a first, a last and a step.');
        members.push({ from, to, step, instance });
        continue;
      }
      for (const entry of row) {
        if (/^\d{1,15}$/.test(entry)) addLabel(members, Number(entry), instance);
        else if (entry) members.push(this.member(entry, instance));
      }
    }
  }

  private readSurface(options: Keyword['options']): void {
    const type = options.get('TYPE')?.toUpperCase() ?? 'ELEMENT';
    // Analytical, combined and cropped surfaces are left out, so that naming one is an error.
    if (!['ELEMENT', 'NODE'].includes(type) || options.has('COMBINE') || options.has('CROP'))
      return;
    const name = printable(options.get('NAME') ?? '');
    const faces = [];
    for (let row; (row = this.deck.data());)
      if (row[0]) faces.push({ member: this.member(row[0]), side: row[1]?.toUpperCase() ?? '' });
    if (type === 'ELEMENT') this.surfaces.push({ name, faces });
    else
      this.nodeSurfaces.push({ name, internal: false, members: faces.map(({ member }) => member) });
  }
}

/** Labels that follow each other are kept as one range. */
function addLabel(members: Member[], label: number, instance?: string): void {
  const last = members.at(-1);
  if (
    last &&
    'to' in last &&
    last.step === 1 &&
    last.to === label - 1 &&
    last.instance === instance
  )
    last.to = label;
  else members.push({ from: label, to: label, step: 1, instance });
}
