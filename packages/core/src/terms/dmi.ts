import { gradientMatrix } from '@spinloom/fem';
import { MatrixBuilder } from '@spinloom/linalg';
import { cross, dot, vectorAt, type Vector } from '@spinloom/mesh';
import { quantity } from '@spinloom/quantities';
import { definePlugin } from '../bus/define.js';
import type { EnergyTerm } from '../contract/parts.js';
import { addCellEnergies } from './cell-energies.js';

/** e = D Σ_d m·(a_d × ∂_d m), with these a_1, a_2, a_3. */
const VECTORS: Record<'Dbulk' | 'Dinterface', Vector[]> = {
  /** D m·curl m */
  Dbulk: [
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ],
  /** D (m_z div m − m·∇m_z) */
  Dinterface: [
    [0, -1, 0],
    [1, 0, 0],
    [0, 0, 0],
  ],
};

/** The symmetrised volume form holds the tilting boundary condition; no surface term is needed. */
export const dmi = definePlugin({
  name: 'dmi',
  apiVersion: 1,
  description: 'Dzyaloshinskii-Moriya interaction',
  enabled: 'always',
  parameters: {
    Dbulk: { value: quantity('J/m^2'), description: 'Bulk DMI.', perLattice: true },
    Dinterface: {
      value: quantity('J/m^2'),
      description: 'Interfacial DMI of a film with normal z.',
      perLattice: true,
    },
  },
  setup({ magnet, materials }) {
    const parts = magnet.lattices.flatMap((lattice) =>
      (['Dbulk', 'Dinterface'] as const).flatMap((name) => {
        const D = materials.map((material, r) =>
          lattice.Ms[r] > 0 ? material.get(name, lattice) : undefined,
        );
        if (D.every((value) => value === undefined)) return [];
        const { space, offset } = lattice;
        const crosses = VECTORS[name].map(([x, y, z]) => [0, -z, y, z, 0, -x, -y, x, 0]);
        const builder = new MatrixBuilder(magnet.size, magnet.size, 3);
        const derivative = gradientMatrix(space, space, (r) => D[r] ?? 0);
        derivative.forEach((row, j, place) => {
          const i = Math.floor(row / 3);
          builder.addBlock(offset + i, offset + j, crosses[row % 3], derivative.values[place]);
          builder.addBlock(offset + j, offset + i, crosses[row % 3], -derivative.values[place]);
        });
        return [{ lattice, D, vectors: VECTORS[name], matrix: builder.build() }];
      }),
    );
    const term: EnergyTerm = {
      name: 'dmi',
      matrices: parts.map(({ matrix }) => matrix),
      addCellEnergies(lattice, m, out) {
        for (const { D, vectors } of parts.filter((part) => part.lattice === lattice)) {
          addCellEnergies(lattice, m, out, (r, mean, slopes) =>
            vectors.reduce(
              (sum, a, d) =>
                sum + (D[r] ?? 0) * dot(vectorAt(mean, 0), cross(a, vectorAt(slopes, d))),
              0,
            ),
          );
        }
      },
    };
    return parts.length > 0 ? { terms: [term] } : {};
  },
});
