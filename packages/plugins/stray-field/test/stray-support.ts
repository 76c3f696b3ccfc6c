import { MU0 } from '@spinloom/core';
import { strayField } from '@spinloom/stray-field';
import { withModel } from '@spinloom/testing';

export const Ms = 8e5;
export const NM = 1e-9;
/** µ0 Ms² nm³. */
export const UNIT = MU0 * Ms ** 2 * NM ** 3;
export const [FK, GCR, SYM, JN] = [
  'fredkin-koehler',
  'garcia-cervera-roma',
  'symmetric',
  'johnson-nedelec',
];
export const AXES = [() => [1, 0, 0], () => [0, 1, 0], () => [0, 0, 1]];
export const helix = ([x]) => [Math.cos(Math.PI * x), Math.sin(Math.PI * x), 0];
export const prism = (sides, cells) => ({ box: sides.map((side) => side * NM), cells });
export const cube = (n) => prism([1, 1, 1], [n, n, n]);

export const scenario = (mesh, options, more = {}) => ({
  mesh,
  materials: { all: { Ms, A: 0 } },
  initial: { m: [1, 0, 0] },
  physics: { strayField: options },
  ...more,
});

/** Sets m, of any length, from a function of the place in nm. */
export function setState({ magnet }, state) {
  const { points } = magnet.lattices[0].space;
  for (let i = 0; i < magnet.size; i++)
    magnet.m.set(state([0, 1, 2].map((d) => points[3 * i + d] / NM)), 3 * i);
}

/** The values of the model's columns by name. */
export const readColumns = (model) =>
  Object.fromEntries(
    model.columns.flatMap(({ names, values }) =>
      Array.from(values(), (value, i) => [names[i], value]),
    ),
  );

/** For each state, the energies in UNIT: of the method, and from the two potentials if asked for. */
export function energies(mesh, options, states, more = {}) {
  return withModel(scenario(mesh, options, more), [strayField], (model) =>
    states.map((state) => {
      setState(model, state);
      const { E_scalarPotential, E_vectorPotential } = readColumns(model);
      return {
        E: model.energies().reduce((sum, energy) => sum + energy) / UNIT,
        scalar: E_scalarPotential / UNIT,
        vector: E_vectorPotential / UNIT,
      };
    }),
  );
}

/** Asserts an absolute gap. FIGURES=1 prints the values. */
export function expectWithin(value, expected, gap) {
  if (process.env.FIGURES)
    process.stderr.write(`${expect.getState().currentTestName}: ${value} for ${expected}\n`);
  expect(Math.abs(value - expected)).toBeLessThan(gap);
}
