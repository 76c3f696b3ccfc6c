import { lumpedMass } from '@spinloom/fem';
import type { Lattice, Magnet } from '../contract/magnet.js';
import type { EnergyTerm } from '../contract/parts.js';

/** An energy density in J/m³ that depends on m at one point only. */
export interface EnergyDensity {
  /** Returns the density, and writes its three derivatives by m. */
  evaluate(m: Float64Array, gradient: Float64Array): number;
  /** Writes the nine second derivatives. With them the term is treated implicitly. */
  hessian?(m: Float64Array, hessian: Float64Array): void;
}

/** The density alone, as a function of the components of m. Its derivatives are taken numerically. */
export type DensityFunction = (mx: number, my: number, mz: number) => number;

/** With this step, central differences of fourth order are good to about 1e-12. */
const STEP = 1e-3;

function differentiate(e: DensityFunction): EnergyDensity {
  const across = (m: Float64Array, d: number, h: number): number => {
    const [x, y, z] = [d === 0 ? h : 0, d === 1 ? h : 0, d === 2 ? h : 0];
    return e(m[0] + x, m[1] + y, m[2] + z) - e(m[0] - x, m[1] - y, m[2] - z);
  };
  return {
    evaluate(m, gradient) {
      for (let d = 0; d < 3; d++)
        gradient[d] = (8 * across(m, d, STEP) - across(m, d, 2 * STEP)) / (12 * STEP);
      return e(m[0], m[1], m[2]);
    },
  };
}

/** The lumped integral of a density, for each lattice and region that has one; no term if none has. */
export function localEnergy(
  name: string,
  magnet: Magnet,
  densityOf: (region: number, lattice: Lattice) => EnergyDensity | DensityFunction | undefined,
): EnergyTerm[] {
  const parts = magnet.lattices.flatMap((lattice) =>
    lattice.regions.flatMap((region) => {
      const given = densityOf(region, lattice);
      if (!given) return [];
      const density = typeof given === 'function' ? differentiate(given) : given;
      const all = lumpedMass(lattice.space, (r) => Number(r === region));
      const nodes = Int32Array.from(all.keys()).filter((i) => all[i] > 0);
      return [
        {
          density,
          spins: nodes.map((i) => lattice.offset + i),
          volumes: all.filter((volume) => volume > 0),
        },
      ];
    }),
  );
  const here = new Float64Array(3);
  const local = new Float64Array(9);

  /** Adds `width` values per spin to `out`, and integrates what `compute` returns. */
  function integrate(
    m: Float64Array,
    out: Float64Array,
    width: number,
    compute: (density: EnergyDensity) => number | void,
  ): number {
    let total = 0;
    for (const { density, spins, volumes } of parts) {
      local.fill(0);
      for (let i = 0; i < spins.length; i++) {
        for (let d = 0; d < 3; d++) here[d] = m[3 * spins[i] + d];
        total += volumes[i] * (compute(density) ?? 0);
        for (let d = 0; d < width; d++) out[width * spins[i] + d] += volumes[i] * local[d];
      }
    }
    return total;
  }

  const term: EnergyTerm = {
    name,
    evaluate: ({ m }, gradient) =>
      integrate(m, gradient, 3, (density) => density.evaluate(here, local)),
    addHessian: ({ m }, blocks) =>
      void integrate(m, blocks, 9, (density) => density.hessian?.(here, local)),
  };
  return parts.length > 0 ? [term] : [];
}
