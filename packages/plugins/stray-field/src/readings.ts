// What is read from the magnetisation besides the term's own energy and field.
import {
  InputError,
  type Columns,
  type Field,
  type Magnet,
  type Path,
  type PluginContext,
} from '@spinloom/core';
import type { Space } from '@spinloom/fem';
import { Boundary } from './boundary.js';
import { EnergyFormulas } from './energy-formulas.js';
import type { Options } from './options.js';
import { outsideField } from './outside-field.js';
import { potentialBytes } from './potential-methods.js';
import { PotentialProblem } from './potential-problem.js';

const COLUMNS = { scalar: 'E_scalarPotential', vector: 'E_vectorPotential' };

/** Writes Σ Ms m at the sites into M. */
function totalMagnetisation(magnet: Magnet, sites: Space, M: Float64Array): Float64Array {
  M.fill(0);
  for (const lattice of magnet.lattices) {
    magnet.spinsAt(sites, lattice).forEach((spin, site) => {
      for (let d = 0; d < 3 && spin >= 0; d++)
        M[3 * site + d] += lattice.Ms[sites.regionOf[site]] * magnet.m[3 * spin + d];
    });
  }
  return M;
}

function refusePeriodic({ mesh }: Space, what: string, path: Path): void {
  if (mesh.periodic)
    throw new InputError(
      `${what} would leave out the periodic images.`,
      'Remove this, or mesh.periodic.',
      path,
    );
}

export function outsideReader(magnet: Magnet, sites: Space): Field['outside'] {
  return (point, path) => {
    refusePeriodic(sites, 'The stray field outside the magnet', path);
    let field: ReturnType<typeof outsideField> | undefined;
    return () =>
      (field ??= outsideField(sites, point))(
        totalMagnetisation(magnet, sites, new Float64Array(3 * sites.size)),
      );
  };
}

/** The columns of the option `energies`, and the bytes that they will take. */
export function energyColumns(
  { options, magnet, backend, cached }: PluginContext<Options>,
  sites: Space,
): { columns: Columns[]; bytes: number } {
  const { energies = [], quadrature = 'galerkin', flux = 'conservative', tolerance } = options;
  if (energies.length === 0) return { columns: [], bytes: 0 };
  refusePeriodic(sites, 'These energies', ['physics', 'strayField', 'energies']);
  const kinds = [...new Set(energies)];
  const boundary = new Boundary(sites);
  const M = backend.f64(3 * sites.size);
  const values = (): number[] => {
    const formulas = cached(
      JSON.stringify(['energies', quadrature, flux, tolerance, sites.groups]),
      (lasting) =>
        new EnergyFormulas(
          new PotentialProblem(lasting, sites, boundary, tolerance),
          sites,
          quadrature,
          flux,
        ),
    );
    totalMagnetisation(magnet, sites, M);
    return kinds.map((kind) => formulas[kind](M));
  };
  return {
    columns: [{ names: kinds.map((kind) => COLUMNS[kind]), unit: 'J', values }],
    bytes: potentialBytes(boundary, tolerance, [1.5, 1, 0]),
  };
}
