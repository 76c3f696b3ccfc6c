/** Red, green and blue, from 0 to 255. */
export type Colour = [number, number, number];

/** Okabe and Ito's colours, which stay apart under colour blindness, and then some more. */
export const LINE_COLOURS: readonly string[] =
  '#d55e00 #009e73 #0072b2 #cc79a7 #e69f00 #56b4e9 #333333 #8c564b #7a52c7 #8a9a1f'.split(' ');

/** Where a field is not defined. */
export const UNDEFINED: Colour = [200, 204, 210];

/** Samples of viridis (Smith and van der Walt) and of RdBu (Brewer), from low to high. */
const RAMPS = {
  sequential: '440154 482878 3e4989 31688e 26828e 1f9e89 35b779 6ece58 b5de2b fde725',
  diverging: '2166ac 4393c3 92c5de d1e5f0 f7f7f7 fddbc7 f4a582 d6604d b2182b',
};
export type Ramp = keyof typeof RAMPS;

/** The colour at a share from 0 to 1. */
export function rampColour(ramp: Ramp, share: number): Colour {
  const stops = RAMPS[ramp].split(' ');
  const at = Math.min(1, Math.max(0, share)) * (stops.length - 1);
  const i = Math.min(Math.floor(at), stops.length - 2);
  const channel = (stop: number, c: number): number =>
    parseInt(stops[stop].slice(2 * c, 2 * c + 2), 16);
  return [0, 1, 2].map(
    (c) => channel(i, c) * (i + 1 - at) + channel(i + 1, c) * (at - i),
  ) as Colour;
}

/** The hue gives the angle in the xy plane, from red along +x. +z is white and −z black. */
export function wheelColour(x: number, y: number, z: number): Colour {
  const length = Math.sqrt(x * x + y * y + z * z);
  if (!(length > 0)) return UNDEFINED;
  const hue = (6 * Math.atan2(y, x)) / Math.PI + 12;
  const lightness = 0.5 + (0.5 * z) / length;
  const reach = Math.min(lightness, 1 - lightness);
  const channel = (phase: number): number => {
    const k = (phase + hue) % 12;
    return 255 * (lightness - reach * Math.max(-1, Math.min(k - 3, 9 - k, 1)));
  };
  return [channel(0), channel(8), channel(4)];
}

export const css = (colour: Colour): string => `rgb(${colour.map(Math.round).join(',')})`;

/** Whether a mark on this colour should be light. */
export const isDark = ([r, g, b]: Colour): boolean => 0.3 * r + 0.59 * g + 0.11 * b < 70;
