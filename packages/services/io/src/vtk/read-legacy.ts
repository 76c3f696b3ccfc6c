import type { FieldArray } from '@spinloom/core';
import { Cursor } from '../cursor.js';
import { printable } from '../input-file.js';
import { limit } from '../limits.js';
import { checkTypes, Grid, type Piece } from './grid.js';
import { decodeNumbers, NUMBER_TYPES } from './numbers.js';

const TYPE_NAMES = new Map(
  Object.entries({
    char: 'int8',
    short: 'int16',
    int: 'int32',
    vtkidtype: 'int32',
    long: 'int64',
    float: 'float32',
    double: 'float64',
  }),
);
/** Values per point or cell, for the attributes that give only a name and a type. */
const WIDTHS = new Map(
  Object.entries({
    VECTORS: 3,
    NORMALS: 3,
    TENSORS: 9,
    TENSORS6: 6,
    GLOBAL_IDS: 1,
    PEDIGREE_IDS: 1,
    EDGE_FLAGS: 1,
  }),
);

/** Reads an unstructured grid in VTK's legacy format, text or binary. */
export function readLegacyVtk(bytes: Buffer): Grid {
  return new LegacyReader(new Cursor(bytes)).read();
}

class LegacyReader {
  private readonly piece: Piece = {
    points: new Float64Array(),
    connectivity: new Float64Array(),
    offsets: new Float64Array(),
    types: new Float64Array(),
    arrays: [],
  };
  private binary = false;
  /** What the attributes belong to, and how many of those there are. */
  private owner?: { location: FieldArray['location']; count: number };

  constructor(private readonly cursor: Cursor) {}

  read(): Grid {
    const { cursor, piece } = this;
    cursor.line();
    // The title may be empty.
    for (let line = 0, format = ''; !/^(ascii|binary)$/i.test(format); line++) {
      if (line === 2) throw cursor.error('The header says neither ASCII nor BINARY.');
      format = cursor.line();
      this.binary = /^binary$/i.test(format);
    }
    const kind = [this.keyword(), this.keyword()][1];
    if (kind !== 'UNSTRUCTURED_GRID')
      throw cursor.error(
        `The file holds ${kind}, which has no tetrahedra.`,
        'Save an unstructured grid (ParaView: the filter Tetrahedralize).',
      );
    while (!cursor.atEnd) this.readSection(this.keyword());
    if (piece.types.length < piece.offsets.length) throw cursor.cutOff();
    if (piece.types.length > piece.offsets.length)
      throw cursor.error('CELL_TYPES has more entries than CELLS.');
    return new Grid([piece]);
  }

  private keyword(): string {
    return this.cursor.word().toUpperCase();
  }

  private follows(keyword: string): boolean {
    return this.cursor.peek(() => !this.cursor.atEnd && this.keyword() === keyword);
  }

  private readSection(keyword: string): void {
    const { cursor, piece } = this;
    if (keyword === 'POINTS') piece.points = this.values(cursor.count('nodes'), cursor.word(), 3);
    else if (keyword === 'CELLS') this.readCells(cursor.count('cells'), cursor.size());
    else if (keyword === 'CELL_TYPES')
      checkTypes((piece.types = this.values(cursor.count('cells'), 'int')));
    else if (keyword === 'POINT_DATA' || keyword === 'CELL_DATA') {
      const count = cursor.size();
      const onNodes = keyword === 'POINT_DATA';
      if (count !== (onNodes ? piece.points.length / 3 : piece.offsets.length))
        throw cursor.error(`${keyword} has ${count} entries, which is not the size of the grid.`);
      this.owner = { location: onNodes ? 'node' : 'element', count };
    } else if (keyword === 'FIELD') {
      cursor.word();
      for (let left = cursor.count('arrays'); left > 0; left--) {
        const name = cursor.word();
        if (name === 'NULL_ARRAY') continue;
        const [width, count] = [cursor.size(), cursor.size()];
        this.readArray(name, width, cursor.word(), count);
      }
    } else this.readAttribute(keyword);
  }

  private readAttribute(keyword: string): void {
    const { cursor, owner } = this;
    const known = /^(SCALARS|COLOR_SCALARS|TEXTURE_COORDINATES|LOOKUP_TABLE)$/.test(keyword);
    if (!owner || !(known || WIDTHS.has(keyword)))
      throw cursor.atEnd
        ? cursor.cutOff()
        : cursor.error(`"${keyword.slice(0, 40)}" stands where the format has a keyword.`);
    const name = cursor.word();
    const colours = this.binary ? 'unsigned_char' : 'float';
    if (keyword === 'SCALARS') {
      const type = cursor.word();
      const width = cursor.atLineEnd ? 1 : cursor.size();
      if (this.follows('LOOKUP_TABLE')) for (let k = 0; k < 2; k++) cursor.word();
      this.readArray(name, width, type);
    } else if (keyword === 'LOOKUP_TABLE') this.values(4 * cursor.size(), colours);
    else if (keyword === 'COLOR_SCALARS') this.values(owner.count * cursor.size(), colours);
    else this.readArray(name, WIDTHS.get(keyword) ?? cursor.size(), cursor.word());
  }

  private readArray(
    name: string,
    width: number,
    type: string,
    count = this.owner?.count ?? 0,
  ): void {
    if (/string|variant/i.test(type)) return this.skipTexts(count, type, width);
    const values = this.values(count, type, width);
    if (count !== this.owner?.count || width === 0) return;
    const plain = name.replace(/%([2-7][0-9a-f])/gi, (_, code) =>
      String.fromCharCode(parseInt(code, 16)),
    );
    const { arrays } = this.piece;
    const integer = !/float|double/i.test(type);
    arrays.push({
      name: printable(plain),
      location: this.owner.location,
      width,
      integer,
      values: () => values,
    });
    limit('arrays', arrays.length);
  }

  private readCells(count: number, size: number): void {
    const { cursor, piece } = this;
    if (this.follows('OFFSETS')) {
      cursor.word();
      piece.offsets = this.values(count, cursor.word()).subarray(1);
      if (this.keyword() !== 'CONNECTIVITY')
        throw cursor.error('CONNECTIVITY must follow the OFFSETS.');
      piece.connectivity = this.values(size, cursor.word());
      return;
    }
    // Before version 5, each cell starts with its number of nodes.
    const all = this.values(size, 'int');
    piece.offsets = new Float64Array(count);
    let [from, to] = [0, 0];
    for (let cell = 0; cell < count; cell++) {
      const nodes = all[from++];
      if (!Number.isInteger(nodes) || nodes < 0 || from + nodes > size) break;
      for (let k = 0; k < nodes; k++) all[to++] = all[from++];
      piece.offsets[cell] = to;
    }
    if (from !== size || to !== size - count)
      throw cursor.error('The CELLS do not add up to the size that they announce.');
    piece.connectivity = all.subarray(0, to);
  }

  private values(tuples: number, typeName: string, width = 1): Float64Array {
    const { cursor } = this;
    const count = width * tuples;
    const lower = typeName.toLowerCase();
    const base = lower.replace(/^(vtktype|(un)?signed_)/, '');
    const type = NUMBER_TYPES.get(
      (lower.startsWith('unsigned') ? 'u' : '') + (TYPE_NAMES.get(base) ?? base),
    );
    if (!type && lower !== 'bit')
      throw cursor.atEnd
        ? cursor.cutOff()
        : cursor.error(`"${typeName}" is not one of VTK's number types.`);
    let values: Float64Array;
    if (this.binary) {
      cursor.skipLine();
      const data = cursor.take(type ? count * type.bytes : Math.ceil(count / 8));
      values = type
        ? decodeNumbers(data, type, false)
        : new Float64Array(limit('elements', count)).map(
            (_, i) => (data[i >> 3] >> (7 - (i & 7))) & 1,
          );
    } else values = cursor.numbers(count);
    this.skipMetadata(width);
    return values;
  }

  /** It ends with an empty line. The names take a line for each component, which is empty if that has none. */
  private skipMetadata(width: number): void {
    const { cursor } = this;
    if (!this.follows('METADATA')) return;
    cursor.line();
    for (let line = 'METADATA'; line !== '' || this.follows('INFORMATION');) {
      line = cursor.restOfLine();
      if (line.toUpperCase() !== 'COMPONENT_NAMES') continue;
      for (let c = 0; c < width && cursor.position < cursor.bytes.length; c++) cursor.skipLine();
    }
  }

  private skipTexts(tuples: number, type: string, width: number): void {
    const { cursor } = this;
    cursor.skipLine();
    for (let i = 0; i < width * tuples; i++) {
      if (cursor.position >= cursor.bytes.length) throw cursor.cutOff();
      if (!this.binary || /variant/i.test(type)) cursor.skipLine();
      else {
        // The top two bits of the length tell whether it takes 8, 4, 2 or 1 bytes.
        const [first] = cursor.take(1);
        const rest = cursor.take((8 >> (first >> 6)) - 1);
        cursor.take(rest.reduce((length, byte) => 256 * length + byte, first & 63));
      }
    }
    this.skipMetadata(width);
  }
}
