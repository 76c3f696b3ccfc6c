// From a frame and the user's choice to what the scene shows.
import {
  boundsOf,
  cornersOf,
  formatValue,
  isDark,
  placeArrows,
  sample,
  sectionOf,
  surfaceOf,
  type Colour,
  type FrameField,
  type FrameMesh,
  type Patch,
  type Plane,
} from '@spinloom/graphics';
import { dot, norm, scale, type Vector } from '@spinloom/mesh';
import { colouringOf, magnitude, rangeOf, scalarOf, type Colouring } from './colouring.js';
import { partnerOf, type Choice } from './controls.js';
import type { WholeFrame } from './frames.js';
import type { Content, Glyph, Skin } from './scene.js';

/** At the middle of their sliders: the number of arrows, and the largest displacement over the diagonal. */
const ARROWS = 600;
const ARROWS_IN_A_ROW = 45;
const DEFORMATION = 0.05;
const INK: Record<string, Colour> = { dark: [40, 46, 54], light: [255, 255, 255] };

export interface Composition extends Content {
  legend: string;
  /** Of what is visible, before it is cut. */
  bounds: ReturnType<typeof boundsOf>;
  texts: { size: string; place: string; magnify: string };
}

interface Shown {
  field: FrameField;
  values: Float32Array;
  /** The values at a quarter period later, if it oscillates. */
  quadrature?: Float32Array;
}

/** Keeps the result for the last arguments. */
function remembering<A extends unknown[], R>(compute: (...given: A) => R): (...given: A) => R {
  let last: { given: A; result: R } | undefined;
  return (...given) => {
    if (!last?.given.every((each, i) => each === given[i]))
      last = { given, result: compute(...given) };
    return last.result;
  };
}

/** A field with a real and an imaginary part is taken at a phase. */
function pick({ fields, values }: WholeFrame, name: string, phase: number): Shown | undefined {
  const [field, re] = [fields.find((each) => each.name === name), values.get(name)];
  const [im] = partnerOf(name).map((other) => values.get(other));
  if (!field || !re || !im) return field && re && { field, values: re };
  const at = (angle: number): Float32Array =>
    re.map((x, i) => x * Math.cos(angle) - im[i] * Math.sin(angle));
  return { field, values: at(phase), quadrature: at(phase + Math.PI / 2) };
}

export class Composer {
  /** The widest range so far, by field and component. */
  private readonly held = new Map<string, number[]>();

  private readonly measure = remembering((mesh: FrameMesh) => {
    const { centre, size } = boundsOf(mesh.points);
    const diagonal = norm(size);
    const points = mesh.points.map((x, i) => (x - centre[i % 3]) / diagonal);
    return { centre, size, diagonal, points, ids: [...new Set(mesh.region)] };
  });

  private readonly surface = remembering((mesh: FrameMesh, ids: string) => {
    const patch = surfaceOf(mesh, new Set(JSON.parse(ids) as number[]));
    const corners = cornersOf(patch, mesh, this.measure(mesh).points);
    return { patch, bounds: boundsOf(corners.length > 0 ? corners : this.measure(mesh).points) };
  });

  /** `towards` is the normal of a plane that faces the user. */
  compose(frame: WholeFrame, choice: Choice, towards: Vector): Composition {
    const { mesh } = frame;
    const { centre, size, diagonal, ids, ...rest } = this.measure(mesh);
    const visible = new Set(ids.filter((id) => !choice.hidden.has(id)));
    const { patch: surface, bounds } = this.surface(mesh, JSON.stringify([...visible]));
    const [coloured, pointing, moved] = [choice.field, choice.arrows, choice.deform].map((name) =>
      pick(frame, name, choice.phase),
    );
    const range = (
      { field, values, quadrature }: Shown,
      component: string,
      hold: boolean,
    ): number[] => {
      const [low, high] = rangeOf(mesh, visible, field, values, scalarOf(component));
      if (!quadrature) return this.widen(`${field.name} ${component}`, [low, high], hold);
      // The amplitude bounds every phase, so the scale stands still while it oscillates.
      const amplitude = values.map((x, i) => Math.hypot(x, quadrature[i]));
      const [, most] = rangeOf(mesh, visible, field, amplitude, scalarOf(component));
      return [component === 'magnitude' ? 0 : -most, most];
    };

    // The magnification does not shrink with the displacement, or a vibration would seem to stand still.
    const largest = moved ? range(moved, 'magnitude', true)[1] : 0;
    const factor =
      largest > 0
        ? Number(((choice.magnify * DEFORMATION * diagonal) / largest).toPrecision(2))
        : 1;
    const points = moved
      ? rest.points.map((x, i) => x + (factor * moved.values[i]) / diagonal)
      : rest.points;

    const axis = 'xyz'.indexOf(choice.cut);
    let plane: Plane | undefined;
    let place = '';
    if (choice.cut) {
      const normal = axis < 0 ? towards : ([0, 1, 2].map((d) => Number(d === axis)) as Vector);
      const depth = dot(normal.map(Math.abs) as Vector, bounds.size);
      const offset = dot(normal, bounds.centre) + (choice.place - 0.5) * depth;
      // By default the side that faces the first view is taken away.
      const side = choice.flip === (axis === 1) ? 1 : -1;
      plane = { normal: scale(normal, side), offset: side * offset - 1e-6 };
      const metres = centre[axis] + offset * diagonal;
      if (axis >= 0)
        place = `${choice.cut} = ${formatValue(Math.abs(metres) < 1e-9 * diagonal ? 0 : metres, 'm', 3)}`;
    }
    const none: Patch = { ends: [], weights: [], elements: [], halves: [] };
    const patches = [surface, plane ? sectionOf(mesh, points, visible, plane) : none];
    const corners = patches.map((patch) => cornersOf(patch, mesh, points));

    const colouring = colouringOf(coloured!.field, choice.component, () =>
      range(coloured!, choice.component, choice.hold),
    );
    const colours = patches.map((patch) => sample(patch, mesh, coloured!.field, coloured!.values));
    const skins = patches.map(({ halves }, i): Skin =>
      i === 0 && !choice.surface
        ? { positions: new Float32Array(), values: new Float32Array(), halves }
        : { positions: new Float32Array(corners[i]), values: colouring.encode(colours[i]), halves },
    );

    let glyphs: Glyph[] = [];
    if (pointing?.field.components.length === 3) {
      const [x, y, z] = bounds.size;
      const share = Math.max(
        (x * y + y * z + z * x) / ARROWS,
        (norm(bounds.size) / ARROWS_IN_A_ROW) ** 2,
      );
      const spacing = Math.sqrt(share / choice.density);
      const [, longest] = range(pointing, 'magnitude', choice.hold);
      // Without the surface, a cut leaves only the section.
      glyphs = (plane && !choice.surface ? [1] : [0, 1]).flatMap((i) =>
        arrowsOn(corners[i], {
          vectors: sample(patches[i], mesh, pointing.field, pointing.values),
          colours: colours[i],
          colouring,
          spacing,
          longest,
          plane: i === 0 ? plane : undefined,
          bare: i === 0 && !choice.surface,
        }),
      );
    }

    const counts = `${rest.points.length / 3} nodes\n${mesh.region.length} tetrahedra`;
    return {
      surface: skins[0],
      section: skins[1],
      plane,
      palette: colouring.palette,
      edges: choice.edges,
      glyphs,
      legend: colouring.legend,
      bounds,
      texts: {
        size: `${size.map((length) => formatValue(length, 'm', 3)).join(' × ')}\n${counts}`,
        place,
        magnify: `magnified ${formatValue(factor)} times`,
      },
    };
  }

  private widen(key: string, range: number[], hold: boolean): number[] {
    const [low, high] = (hold && this.held.get(key)) || range;
    const wider = [Math.min(low, range[0]), Math.max(high, range[1])];
    this.held.set(key, wider);
    return wider;
  }
}

interface ArrowOptions {
  /** At the corners: the field of the arrows, and that of the colour. */
  vectors: Float64Array;
  colours: Float64Array;
  colouring: Colouring;
  spacing: number;
  /** The magnitude of an arrow of full length. */
  longest: number;
  plane?: Plane;
  /** Without a surface under them, arrows carry the colour themselves. */
  bare: boolean;
}

function arrowsOn(corners: Float64Array, options: ArrowOptions): Glyph[] {
  const { vectors, colours, colouring, spacing, longest, plane, bare } = options;
  return placeArrows(corners, spacing).flatMap(({ position, normal, valueOf }) => {
    const vector = scale(valueOf(vectors, 3) as Vector, (0.85 * spacing) / longest);
    const length = magnitude(vector, 0);
    if (!(length > 0.03 * spacing) || (plane && dot(plane.normal, position) > plane.offset))
      return [];
    const below = colouring.colourOf(valueOf(colours, (3 * colours.length) / corners.length));
    const lift = 0.5 * Math.abs(dot(vector, normal)) + 0.06 * length;
    return {
      position: position.map((x, d) => x + lift * normal[d]) as Vector,
      vector,
      colour: bare ? below : isDark(below) ? INK.light : INK.dark,
    };
  });
}
