// Slips that the types and the units alone do not catch.
import { simulate } from '@spinloom/testing';

const scenario = (all, stage: object = { relax: {} }) => ({
  mesh: { box: ['4 nm', '3 nm', '2 nm'], cells: [1, 1, 1] },
  materials: { all: { Ms: '800 kA/m', A: '13 pJ/m', alpha: 0.1, ...all } },
  initial: { m: [1, 0, 0] },
  stages: [stage],
});

test.each([
  ['Ms in kA/m', { Ms: 800 }, /exchange length of "body" is 5.686 µm. Check the units of Ms and A/],
  ['Ms in T', { Ms: 1 }, /Check the units of Ms and A/],
  ['A in erg/cm', { A: 1.3e-6 }, /Check the units of Ms and A/],
  ['no slip', {}, /^$/],
  ['the low Ms of a garnet', { Ms: '14 kA/m', A: '3 pJ/m' }, /^$/],
])('a bare number with %s', async (_, all, warning) =>
  expect((await simulate(scenario(all))).warnings.join()).toMatch(warning),
);

test("a stage's field that stands among its options is sent beside them", () =>
  expect(
    simulate(scenario({}, { run: { duration: '1 ps', field: [0, 0, '1 T'] } })),
  ).rejects.toThrow(/stages.0.run.field: .*\n.*Put it beside "run"/));
