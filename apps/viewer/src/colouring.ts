// From the values of a field to colours and their legend.
import {
  barLegend,
  rampColour,
  UNDEFINED,
  wheelColour,
  wheelLegend,
  type Colour,
  type FrameField,
  type FrameMesh,
} from '@spinloom/graphics';
import type { Palette } from './surface-material.js';

export interface Colouring {
  palette: Palette;
  legend: string;
  /** The least and the greatest value shown; unset for the wheel. */
  range?: number[];
  /** What `surfaceMaterial` takes, from the field at the corners of triangles. */
  encode(values: Float64Array): Float32Array;
  colourOf(value: ArrayLike<number>): Colour;
}

type Scalar = (values: ArrayLike<number>, at: number) => number;

export const magnitude: Scalar = (values, at) =>
  Math.sqrt(values[at] ** 2 + values[at + 1] ** 2 + values[at + 2] ** 2);

/** The least and the greatest value in those of the regions where the field is defined. */
export function rangeOf(
  { tetrahedra, region }: FrameMesh,
  visible: ReadonlySet<number>,
  { components: { length: width }, location, regions }: FrameField,
  values: Float32Array,
  scalar: Scalar,
): number[] {
  const counted = new Set([...visible].filter((id) => regions?.includes(id) ?? true));
  const used = new Uint8Array(values.length / width);
  for (let element = 0, id = NaN, counts = false; element < region.length; element++) {
    if (region[element] !== id) counts = counted.has((id = region[element]));
    if (!counts) continue;
    if (location === 'element') used[element] = 1;
    else for (let k = 0; k < 4; k++) used[tetrahedra[4 * element + k]] = 1;
  }
  let [low, high] = [Infinity, -Infinity];
  for (let i = 0; i < used.length; i++) {
    const value = used[i] ? scalar(values, width * i) : NaN;
    if (value < low) low = value;
    if (value > high) high = value;
  }
  return low <= high ? [low, high] : [0, 0];
}

export const scalarOf = (component: string): Scalar =>
  component === 'magnitude' ? magnitude : (values, at) => values[at + Number(component)];

/** `range` is asked only for a scalar. One of both signs gets a ramp that is white at 0. */
export function colouringOf(
  field: FrameField,
  component: string,
  findRange: () => number[],
): Colouring {
  const { name, unit, components } = field;
  const encoder =
    (write: (out: Float32Array, to: number, values: Float64Array, at: number) => void) =>
    (values: Float64Array): Float32Array => {
      const out = new Float32Array((4 * values.length) / components.length);
      for (let to = 0, at = 0; to < out.length; to += 4, at += components.length) {
        if (Number.isNaN(values[at])) continue;
        write(out, to, values, at);
        out[to + 3] = 1;
      }
      return out;
    };
  if (component === 'wheel') {
    return {
      palette: 'wheel',
      legend: wheelLegend(name),
      encode: encoder((out, to, values, at) => {
        const length = magnitude(values, at) || 1;
        for (let d = 0; d < 3; d++) out[to + d] = values[at + d] / length;
      }),
      colourOf: (value) => wheelColour(value[0], value[1], value[2]),
    };
  }
  const range = findRange();
  const largest = Math.max(-range[0], range[1]);
  const palette = range[0] < 0 && range[1] > 0 ? 'diverging' : 'sequential';
  // The fields arrive in single precision, whose round-off must not pass for a pattern.
  const margin = range[1] - range[0] > 1e-5 * largest ? 0 : 0.1 * largest || 1;
  const [low, high] =
    palette === 'diverging' ? [-largest, largest] : [range[0] - margin, range[1] + margin];
  const scalar = scalarOf(component);
  const share: Scalar = (values, at) => (scalar(values, at) - low) / (high - low);
  const label =
    component === 'magnitude' ? `|${name}|` : `${name} ${components[Number(component)]}`.trim();
  return {
    palette,
    range,
    legend: barLegend({ label, unit }, palette, [low, high]),
    encode: encoder((out, to, values, at) => (out[to] = share(values, at))),
    colourOf: (value) =>
      Number.isNaN(value[0]) ? UNDEFINED : rampColour(palette, share(value, 0)),
  };
}
