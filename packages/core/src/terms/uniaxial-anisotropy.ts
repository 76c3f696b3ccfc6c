import { lumpedMass } from '@spinloom/fem';
import { MatrixBuilder } from '@spinloom/linalg';
import { direction, quantity } from '@spinloom/quantities';
import { definePlugin } from '../bus/define.js';

/** E = ∫ Ku (1 − (a·m)²), lumped. */
export const uniaxialAnisotropy = definePlugin({
  name: 'anisotropy',
  apiVersion: 1,
  description: 'Uniaxial anisotropy',
  enabled: 'always',
  parameters: {
    Ku: {
      value: quantity('J/m^3'),
      description: 'Uniaxial anisotropy; negative for an easy plane.',
      perLattice: true,
    },
    easyAxis: { value: direction, description: 'The axis of Ku.', perLattice: true },
  },
  setup({ magnet, materials }) {
    const builder = new MatrixBuilder(magnet.size, magnet.size, 3);
    let constant: number | undefined;
    for (const lattice of magnet.lattices) {
      for (const region of lattice.regions) {
        const material = materials[region];
        const Ku = material.get('Ku', lattice);
        if (Ku === undefined) continue;
        const a =
          Ku === 0
            ? (material.get('easyAxis', lattice) ?? [0, 0, 0])
            : material.require('easyAxis', 'Ku needs an axis', lattice);
        const projector = a.flatMap((x) => a.map((y) => x * y));
        lumpedMass(lattice.space, (r) => Number(r === region)).forEach((volume, i) => {
          if (volume > 0)
            builder.addBlock(lattice.offset + i, lattice.offset + i, projector, -2 * Ku * volume);
          constant = (constant ?? 0) + Ku * volume;
        });
      }
    }
    return constant === undefined
      ? {}
      : { terms: [{ name: 'anisotropy', matrices: [builder.build()], constant }] };
  },
});
