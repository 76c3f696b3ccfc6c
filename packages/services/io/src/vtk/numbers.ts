export interface NumberType {
  bytes: number;
  integer: boolean;
  get(view: DataView, at: number, littleEndian: boolean): number;
}

const type = (bytes: number, integer: boolean, get: NumberType['get']): NumberType => ({
  bytes,
  integer,
  get,
});

/** By VTK's names in lower case. */
export const NUMBER_TYPES = new Map<string, NumberType>([
  ['int8', type(1, true, (view, at) => view.getInt8(at))],
  ['uint8', type(1, true, (view, at) => view.getUint8(at))],
  ['int16', type(2, true, (view, at, little) => view.getInt16(at, little))],
  ['uint16', type(2, true, (view, at, little) => view.getUint16(at, little))],
  ['int32', type(4, true, (view, at, little) => view.getInt32(at, little))],
  ['uint32', type(4, true, (view, at, little) => view.getUint32(at, little))],
  ['int64', type(8, true, (view, at, little) => Number(view.getBigInt64(at, little)))],
  ['uint64', type(8, true, (view, at, little) => Number(view.getBigUint64(at, little)))],
  ['float32', type(4, false, (view, at, little) => view.getFloat32(at, little))],
  ['float64', type(8, false, (view, at, little) => view.getFloat64(at, little))],
]);

export function decodeNumbers(
  data: Buffer,
  { bytes, get }: NumberType,
  littleEndian: boolean,
): Float64Array {
  const view = new DataView(data.buffer, data.byteOffset, data.length);
  const values = new Float64Array(data.length / bytes);
  for (let i = 0; i < values.length; i++) values[i] = get(view, i * bytes, littleEndian);
  return values;
}
