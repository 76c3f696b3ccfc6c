import { TENSOR_COMPONENTS, type Columns, type Field, type Magnet } from '@spinloom/core';
import { lumpedMass } from '@spinloom/fem';
import type { Body } from './body.js';
import { apply, COMPONENTS, FROM_FIELD, symmetricPart, WEIGHT } from './tensors.js';

const CENTROID = [0.25, 0.25, 0.25, 0.25];

/** Strain or stress at the centroid of each tetrahedron, as tensor components. */
function elementTensors(body: Body, m: Float64Array, kind: 'strain' | 'stress'): Float64Array {
  const { space, u, coupling, solids } = body;
  const { mesh, shape } = space;
  coupling.setFreeStrain(m, body.imposedStrain);
  const values = new Float64Array(6 * space.elements.length);
  const [barycentric, gradients, gradient, tensor] = [12, 3 * shape.size, 9, 6].map(
    (n) => new Float64Array(n),
  );
  space.elements.forEach((element, e) => {
    mesh.gradients(element, barycentric);
    shape.gradients(CENTROID, barycentric, gradients);
    gradient.fill(0);
    for (let a = 0; a < shape.size; a++) {
      const node = space.unknown(element, a);
      for (let k = 0; k < 9; k++)
        gradient[k] += gradients[3 * a + Math.floor(k / 3)] * u[3 * node + (k % 3)];
    }
    symmetricPart(gradient, 0, tensor);
    if (kind === 'stress') {
      for (let a = 0; a < 4; a++) {
        const site = coupling.sites.unknown(element, a);
        for (let p = 0; p < 6 && site >= 0; p++) tensor[p] -= coupling.freeStrain[6 * site + p] / 4;
      }
      apply(solids[mesh.regionOf[element]]!.C, tensor, 0, tensor);
    }
    for (let p = 0; p < 6; p++) values[6 * e + p] = tensor[FROM_FIELD[p]] / WEIGHT[p];
  });
  return values;
}

/** Columns and fields. `update` brings the body's u to the current state. */
export function observables(
  body: Body,
  magnet: Magnet,
  update: () => void,
): { columns: Columns[]; displacement: Field; strain: Field; stress: Field } {
  const { space, u } = body;
  const current =
    <T>(compute: () => T) =>
    (): T => (update(), compute());
  const weights = lumpedMass(space, (r) => Number(magnet.lattices[0].regions.includes(r)));
  const volume = weights.reduce((sum, weight) => sum + weight);
  const meanDisplacement = (): number[] =>
    [0, 1, 2].map(
      (d) => weights.reduce((sum, weight, node) => sum + weight * u[3 * node + d], 0) / volume,
    );
  const tensorField = (name: 'strain' | 'stress', unit: string): Field => ({
    name,
    unit,
    components: TENSOR_COMPONENTS,
    space,
    location: 'element',
    values: current(() => elementTensors(body, magnet.m, name)),
  });
  return {
    columns: [
      { names: ['ux', 'uy', 'uz'], unit: 'm', values: current(meanDisplacement) },
      {
        names: COMPONENTS.map((pair) => `strain_${pair}`),
        values: current(() => body.coupling.meanStrain(u)),
      },
    ],
    displacement: {
      name: 'u',
      unit: 'm',
      components: ['x', 'y', 'z'],
      space,
      location: 'node',
      values: current(() => u),
    },
    strain: tensorField('strain', ''),
    stress: tensorField('stress', 'Pa'),
  };
}
