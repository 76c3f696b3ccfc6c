// One state of a run, as the server sends it to the viewer.

export interface FrameMesh {
  /** x, y, z of each node, in metres. */
  points: Float64Array;
  tetrahedra: Int32Array;
  /** The id of each tetrahedron's region. */
  region: Int32Array;
}

export interface FrameField {
  name: string;
  unit: string;
  /** A label for each; [''] for a scalar. */
  components: readonly string[];
  location: 'node' | 'element';
  /** The ids of the regions where it is defined; all of them if unset. */
  regions?: readonly number[];
}

export interface Frame {
  /** Equal for equal meshes. */
  meshId: string;
  /** Left out if the receiver has it already. */
  mesh?: FrameMesh;
  fields: FrameField[];
  /** Of the fields that were asked for. */
  values: Map<string, Float32Array>;
}

const padded = (bytes: number): number => 8 * Math.ceil(bytes / 8);

/** The length of a JSON header, the header and the arrays, each at a multiple of 8 bytes. */
export function encodeFrame({ meshId, mesh, fields, values }: Frame): Uint8Array {
  const arrays = [...(mesh ? [mesh.points, mesh.tetrahedra, mesh.region] : []), ...values.values()];
  const lengths = arrays.map(({ length }) => length);
  const header = new TextEncoder().encode(
    JSON.stringify({ meshId, fields, names: [...values.keys()], lengths }),
  );
  const parts = [Int32Array.of(header.length), header, ...arrays];
  const bytes = new Uint8Array(parts.reduce((sum, part) => sum + padded(part.byteLength), 0));
  parts.reduce((at, { buffer, byteOffset, byteLength }) => {
    bytes.set(new Uint8Array(buffer, byteOffset, byteLength), at);
    return at + padded(byteLength);
  }, 0);
  return bytes;
}

export function decodeFrame(buffer: ArrayBuffer): Frame {
  let at = 0;
  function take<T extends ArrayBufferView>(
    Type: new (buffer: ArrayBuffer, offset: number, length: number) => T,
    length: number,
  ): T {
    const array = new Type(buffer, at, length);
    at += padded(array.byteLength);
    return array;
  }
  const { meshId, fields, names, lengths } = JSON.parse(
    new TextDecoder().decode(take(Uint8Array, take(Int32Array, 1)[0])),
  ) as Pick<Frame, 'meshId' | 'fields'> & { names: string[]; lengths: number[] };
  const mesh =
    lengths.length > names.length
      ? {
          points: take(Float64Array, lengths.shift()!),
          tetrahedra: take(Int32Array, lengths.shift()!),
          region: take(Int32Array, lengths.shift()!),
        }
      : undefined;
  const values = new Map(names.map((name, i) => [name, take(Float32Array, lengths[i])]));
  return { meshId, mesh, fields, values };
}
