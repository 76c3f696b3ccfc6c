import {
  boxMesh,
  cellsFor,
  cylinder,
  ellipsoid,
  importMesh,
  inSweepOrder,
  layeredBox,
  makePeriodic,
  MeshError,
  type Mesh,
  type Vector,
} from '@spinloom/mesh';
import {
  inFile,
  InputError,
  isRecord,
  list,
  mismatch,
  parse,
  quantity,
  reader,
  readQuantity,
  section,
  suggest,
  vector,
  type FileReaders,
  type Quantity,
} from '@spinloom/quantities';
import { z } from 'zod';

const length = quantity('m', { above: 0 });
const count = z.int().min(1);
export const lengthUnit = reader<Quantity, number>((unit) => {
  if (unit == null) throw mismatch(unit, "the unit of the file's coordinates, such as unit: nm");
  return readQuantity(typeof unit === 'string' && /^\D/.test(unit) ? `1 ${unit}` : unit, 'm', {
    above: 0,
  });
});
const AXES = ['x', 'y', 'z'] as const;
const periodic = z.array(z.enum(AXES)).optional();
const layer = section({ name: z.string().min(1), thickness: length, cells: count.optional() });

const forms = {
  layers: section({
    box: list(length, 2),
    layers: z.array(layer).min(1),
    size: length.optional(),
    cells: list(count, 2).optional(),
    periodic,
  }),
  box: section({
    box: vector('m', { above: 0 }),
    size: length.optional(),
    cells: list(count, 3).optional(),
    periodic,
  }),
  cylinder: section({
    cylinder: section({ diameter: length, thickness: length }),
    size: length,
    periodic,
  }),
  sphere: section({ sphere: section({ radius: length }), size: length }),
  ellipsoid: section({ ellipsoid: section({ semiAxes: vector('m', { above: 0 }) }), size: length }),
  file: section({
    file: z.string().min(1),
    unit: lengthUnit,
    regions: z.string().optional(),
    periodic,
  }),
};
type Form = (typeof forms)[keyof typeof forms];

export type MeshInput = z.input<Form>;
export type MeshSettings = z.output<Form>;

export const meshSchema: z.ZodType<MeshSettings, MeshInput> = reader(
  (input) => {
    const kinds = Object.keys(forms) as (keyof typeof forms)[];
    if (!isRecord(input))
      throw mismatch(input, 'a mesh, such as {box: [100 nm, 50 nm, 5 nm], size: 5 nm}');
    const kind = kinds.find((key) => key in input);
    if (kind) return parse<MeshSettings>(forms[kind], input);
    const stray = Object.keys(input).find(
      (key) => !['size', 'cells', 'unit', 'periodic'].includes(key),
    );
    if (stray)
      throw new InputError(`The key "${stray}" is unknown here.`, suggest(stray, kinds), [stray]);
    throw new InputError(
      'The mesh has no shape.',
      'Give one of box, cylinder, sphere, ellipsoid or file.',
    );
  },
  () => z.union(Object.values(forms)),
);

function generate(settings: Exclude<MeshSettings, { file: string }>): Mesh {
  if ('cylinder' in settings)
    return cylinder(settings.cylinder.diameter, settings.cylinder.thickness, settings.size);
  if ('sphere' in settings)
    return ellipsoid(Array(3).fill(settings.sphere.radius) as Vector, settings.size);
  if ('ellipsoid' in settings) return ellipsoid(settings.ellipsoid.semiAxes, settings.size);
  const { size } = settings;
  if ((size === undefined) === (settings.cells === undefined)) {
    throw new InputError(
      'A box needs exactly one of "size" and "cells".',
      'Give the size of a cell, or the cells along each side.',
      ['mesh'],
    );
  }
  const cells = settings.cells ?? settings.box.map((side) => cellsFor(side, size!));
  if (!('layers' in settings)) return boxMesh(settings.box, cells as Vector);
  const width = size ?? Math.min(settings.box[0] / cells[0], settings.box[1] / cells[1]);
  const layers = settings.layers.map((each, i) => {
    if (each.name === 'all')
      throw new InputError('"all" stands for every region.', 'Give the layer another name.', [
        'mesh',
        'layers',
        i,
        'name',
      ]);
    return { ...each, cells: each.cells ?? cellsFor(each.thickness, width) };
  });
  return layeredBox(settings.box as [number, number], cells as [number, number], layers);
}

/** The scenario's mesh, in metres. */
export function buildMesh(
  settings: MeshSettings,
  { readMesh }: FileReaders,
  warn: (message: string) => void,
): Mesh {
  const axes = [0, 1, 2].filter(
    (d) => 'periodic' in settings && settings.periodic?.includes(AXES[d]),
  );
  const join = (mesh: Mesh): Mesh =>
    axes.length > 0 ? makePeriodic(inSweepOrder(mesh), axes) : inSweepOrder(mesh);
  if ('file' in settings) {
    const { file, regions, unit } = settings;
    return inFile(file, ['mesh', 'file'], () => {
      const { mesh, warnings } = importMesh(readMesh(file, regions), unit);
      for (const warning of warnings) warn(`${file}: ${warning}`);
      return join(mesh);
    });
  }
  try {
    return join(generate(settings));
  } catch (error) {
    throw error instanceof MeshError
      ? new InputError(error.message, error.remedy, ['mesh'])
      : error;
  }
}
