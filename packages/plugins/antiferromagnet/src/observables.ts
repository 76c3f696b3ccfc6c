import type { Contribution, Field, Lattice, Magnet } from '@spinloom/core';
import { lengthErrors } from './lengths.js';

const XYZ = ['x', 'y', 'z'];

/** The Néel vector (m − m2)/2 where both lattices are, and the net Ms m + Ms2 m2 in the whole magnet. */
export function observables(
  magnet: Magnet,
  second: Lattice,
): Pick<Contribution, 'columns' | 'fields'> {
  const { m, moment, lattices } = magnet;
  const [first] = lattices;
  const partners = lattices.map(({ space }) => magnet.spinsAt(space, first));
  const opposite = partners[lattices.indexOf(second)];

  // Both are spin vectors, of which one lattice's part is filled.
  function neel(): Float64Array {
    const values = new Float64Array(m.length);
    opposite.forEach((partner, node) => {
      const i = 3 * (second.offset + node);
      for (let d = 0; d < 3; d++) values[i + d] = (m[3 * partner + d] - m[i + d]) / 2;
    });
    return values;
  }
  function net(): Float64Array {
    const values = new Float64Array(m.length);
    lattices.forEach(({ offset }, l) =>
      partners[l].forEach((partner, node) => {
        const Ms = moment[offset + node] / first.volumes[partner];
        for (let d = 0; d < 3; d++) values[3 * partner + d] += Ms * m[3 * (offset + node) + d];
      }),
    );
    return values;
  }

  const quantities = [
    { name: 'neel', unit: '', lattice: second, compute: neel },
    { name: 'Mnet', unit: 'A/m', lattice: first, compute: net },
  ];
  return {
    columns: [
      ...quantities.map(({ name, unit, lattice, compute }) => ({
        names: XYZ.map((axis) => `${name}_${axis}`),
        unit,
        values: () => magnet.mean(lattice, compute()),
      })),
      { names: ['lengthError'], values: () => [lengthErrors(magnet).largest] },
    ],
    fields: quantities.map(({ name, unit, lattice, compute }): Field => ({
      name,
      unit,
      components: XYZ,
      space: lattice.space,
      location: 'node',
      values: () => magnet.part(lattice, compute()),
    })),
  };
}
