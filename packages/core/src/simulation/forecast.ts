import { regionSizes } from '@spinloom/mesh';
import { MU0 } from '../constants.js';
import { formatQuantity } from '../input/units.js';
import type { Material } from '../model/materials.js';
import type { Model } from '../model/model.js';
import { wholeRegions } from '../model/whole-regions.js';

/** Node and its libraries, and the set-up's share of each tetrahedron. */
const BASE_BYTES = 130e6;
const BYTES_PER_ELEMENT = 2500;
/** The stepper's or the minimiser's vectors. */
const BYTES_PER_SPIN = 60 * 24;

/** A region, and how well its mesh resolves the magnetisation. */
export interface RegionForecast {
  /** As a scenario calls it. */
  name: string;
  /** Its number in the mesh. */
  id: number;
  /** Their number. */
  tetrahedra: number;
  /** In m³. */
  volume: number;
  /** In m. */
  meanEdge: number;
  /** In m. */
  longestEdge: number;
  /** Whether it has an Ms. */
  magnetic: boolean;
  /** √(2A/(µ0 Ms²)) in m, where it exists. */
  exchangeLength?: number;
  /** √(A/|K|) in m, where it exists. */
  wallWidth?: number;
}

/** What `spinloom check` reports. */
export interface Forecast {
  /** The number in the mesh. */
  nodes: number;
  /** The number in the mesh. */
  tetrahedra: number;
  /** Those of the mesh. */
  regions: RegionForecast[];
  /** Their names. */
  surfaces: string[];
  /** Those that are on, each with the names of its energy terms and ports, and its notes. */
  plugins: {
    name: string;
    terms: string[];
    requires: string[];
    provides: string[];
    notes: string[];
  }[];
  /** An estimate for the back end's arrays. */
  backendBytes: number;
  /** An estimate for the whole process. */
  memoryBytes: number;
}

export function forecast(model: Model, materials: readonly Material[]): Forecast {
  const { mesh, magnet } = model;
  const regions = mesh.regions.map(({ name, id }, r): RegionForecast => {
    const { tetrahedra, volume, mean, longest } = regionSizes(mesh)[r];
    const Ms = magnet.lattices[0].Ms[r];
    const [A, ...constants] = ['A', 'Ku', 'Kc1'].map((key) =>
      Math.abs((materials[r].get(key) as number | undefined) ?? 0),
    );
    const K = Math.max(...constants);
    return {
      name,
      id,
      tetrahedra,
      volume,
      meanEdge: mean,
      longestEdge: longest,
      magnetic: Ms > 0,
      exchangeLength: Ms > 0 && A > 0 ? Math.sqrt((2 * A) / (MU0 * Ms * Ms)) : undefined,
      wallWidth: Ms > 0 && A > 0 && K > 0 ? Math.sqrt(A / K) : undefined,
    };
  });
  let backendBytes = model.backend.bytes + BYTES_PER_SPIN * magnet.size;
  const plugins = model.wired.flatMap(({ plugin, contribution }) => {
    const { bytes = 0, notes = [] } = contribution.forecast?.() ?? {};
    backendBytes += bytes;
    const [requires, provides] = [plugin.requires, plugin.provides].map((ports = {}) =>
      Object.values(ports).map(({ name }) => name),
    );
    const terms = [...(contribution.terms ?? []), ...(contribution.torques ?? [])].map(
      ({ name }) => name,
    );
    return plugin.enabled === 'always' && terms.length === 0
      ? []
      : [{ name: plugin.name, terms, requires, provides, notes }];
  });
  return {
    nodes: mesh.nodeCount,
    tetrahedra: mesh.elementCount,
    regions: wholeRegions(regions),
    surfaces: mesh.surfaces.map(({ name }) => name),
    plugins,
    backendBytes,
    memoryBytes: BASE_BYTES + BYTES_PER_ELEMENT * mesh.elementCount + backendBytes,
  };
}

/** Warnings about a mesh that cannot resolve the magnetisation, and about constants in the wrong unit. */
export function resolutionWarnings({ regions }: Forecast): string[] {
  return regions.flatMap(({ name, meanEdge, exchangeLength = Infinity, wallWidth = Infinity }) => {
    // Real magnets have tens of nm at most. A large model may be scaled up on purpose, with its mesh.
    if (Number.isFinite(exchangeLength) && exchangeLength > Math.max(1e-6, 30 * meanEdge))
      return [
        `The exchange length of "${name}" is ${formatQuantity(exchangeLength, 'm')}. Check the units of Ms and A: bare numbers are in A/m and J/m.`,
      ];
    const ratio = meanEdge / Math.min(exchangeLength, wallWidth);
    if (!(ratio > 2)) return [];
    const advice =
      ratio > 100 ? 'Check the unit of the mesh.' : 'Refine the mesh, unless m stays smooth.';
    return [
      `The edges in "${name}" are ${Number(ratio.toPrecision(2))} times the ${wallWidth < exchangeLength ? 'wall width' : 'exchange length'}. ${advice}`,
    ];
  });
}

/** The forecast of a run from those of its stages: the most memory, and every plugin's notes. */
export function mergeForecasts(stages: readonly Forecast[]): Forecast {
  const plugins = new Map<string, Forecast['plugins'][0]>();
  for (const plugin of stages.flatMap((stage) => stage.plugins)) {
    plugins.set(plugin.name, {
      ...plugin,
      notes: [...new Set([...(plugins.get(plugin.name)?.notes ?? []), ...plugin.notes])],
    });
  }
  return {
    ...stages.reduce((a, b) => (b.memoryBytes > a.memoryBytes ? b : a)),
    plugins: [...plugins.values()],
  };
}
