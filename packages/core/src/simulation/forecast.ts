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

export interface RegionForecast {
  name: string;
  id: number;
  tetrahedra: number;
  /** In m³ and m. */
  volume: number;
  meanEdge: number;
  longestEdge: number;
  magnetic: boolean;
  /** √(2A/(µ0 Ms²)), and the wall width √(A/|K|), where they exist. */
  exchangeLength?: number;
  wallWidth?: number;
}

/** What `spinloom check` reports. */
export interface Forecast {
  nodes: number;
  tetrahedra: number;
  regions: RegionForecast[];
  surfaces: string[];
  plugins: {
    name: string;
    terms: string[];
    requires: string[];
    provides: string[];
    notes: string[];
  }[];
  /** Estimates: the back end's arrays, and the whole process. */
  backendBytes: number;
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
