// A warning comes with the runs that are doubtful, names the cause, and leaves the others alone.
import { simulate } from '@spinloom/testing';
import { builtInPlugins } from '../../packages/spinloom/src/built-in.js';

const PERMALLOY = { Ms: 8e5, A: 13e-12, alpha: 0.01 };
const SOLID = { density: 8000, youngsModulus: '200 GPa', poissonRatio: 0.3 };
const NONE = /^$/;
const run = ({ all = {}, ...rest }) =>
  simulate(
    { materials: { all: { ...PERMALLOY, ...all } }, initial: { m: [1, 0, 0] }, ...rest },
    builtInPlugins,
  );
const warningsOf = async (scenario) => (await run(scenario)).warnings.join('\n');
const instant = [{ run: { duration: '1 fs' }, field: [0, '100 mT', 0] }];

describe('the mesh', () => {
  const strip = (cells) => ({ box: ['600 nm', '25 nm', '3 nm'], cells: [cells, 1, 1] });

  test.each([
    [12, NONE],
    [8, NONE],
    [4, /fewer than 6 cells to a wavelength.*times the exchange length/],
  ])('under a faint spin wave of %d wide cells', async (cells, warning) =>
    expect(
      await warningsOf({
        mesh: { ...strip(24), periodic: ['x', 'y'] },
        initial: { m: { expr: [1, `0.001*cos(2*pi*x/(${cells}*25e-9))`, 0] } },
        stages: [{ run: { duration: '200 ps', every: '10 ps' }, field: ['50 mT', 0, 0] }],
      }),
    ).toMatch(warning),
  );

  test.each([
    [200, 180, NONE],
    [24, 180, /neighbouring spins.*times the exchange length/],
    [24, 90, /over 40° apart/],
  ])('of %d cells under a wall of %d°', async (cells, degrees, warning) => {
    const angle = `${(degrees * Math.PI) / 360}*(1 + tanh((x - 300e-9)/1e-8))`;
    expect(
      await warningsOf({
        mesh: strip(cells),
        all: degrees === 180 ? { Ku: 2e5, easyAxis: [1, 0, 0] } : { Kc1: 2e5 },
        physics: { strayField: false },
        initial: { m: { expr: [`cos(${angle})`, `sin(${angle})`, 0] } },
        stages: instant,
      }),
    ).toMatch(warning);
  });

  test('that has let a vortex vanish, though the last state is smooth', async () => {
    const { last, warnings } = await run({
      mesh: { box: ['200 nm', '200 nm', '3 nm'], cells: [8, 8, 1] },
      initial: { m: { vortex: { coreRadius: '60 nm' } } },
      stages: [{ relax: {}, field: [0, '300 mT', 0] }],
    });
    expect(last.my).toBeGreaterThan(0.99);
    expect(warnings.join()).toMatch(/neighbouring spins/);
  });

  test('is not blamed for a sharp start that it can relax', async () =>
    expect(
      await warningsOf({
        mesh: strip(200),
        all: { Ku: 2e5, easyAxis: [1, 0, 0] },
        physics: { strayField: false },
        initial: { m: { expr: ['x < 301e-9 ? 1 : -1', 0.1, 0] } },
        stages: ['relax'],
      }),
    ).toBe(''));

  test.each([
    ['smooth waves', { ...strip(24), periodic: ['x', 'y'] }, 5, NONE],
    [
      'the shortest waves',
      { ...strip(12), periodic: ['x', 'y'] },
      12,
      /too coarse for modes .*12:/,
    ],
    [
      'the edges',
      { ...strip(8), box: ['200 nm', '100 nm', '3 nm'], cells: [8, 4, 1] },
      2,
      /modes 1 to 2:/,
    ],
  ])('of wide cells under the modes of %s', async (_, mesh, count, warning) => {
    const field = ['100 mT', 0, 0];
    const stages = [
      { relax: {}, field },
      { modes: { count }, field },
    ];
    expect(await warningsOf({ mesh, stages })).toMatch(warning);
  });

  test.each([
    [1, 12, /along the wave, or use order: 2\.$/],
    [2, 6, NONE],
    [2, 24, /along the wave\.$/],
  ])('of order %d under sound of %d GHz', async (order, frequency, warning) => {
    const displacement = [{ expr: `sin(2*pi*${frequency}e9*t)`, unit: 'pm' }, 0, 0];
    expect(
      await warningsOf({
        mesh: { box: ['100 nm', '100 nm', '100 nm'], cells: [1, 1, 1] },
        all: { ...SOLID, lambdaS: 0 },
        physics: {
          strayField: false,
          magnetostriction: { order, boundaries: { zmin: { displacement } } },
        },
        stages: [{ run: { duration: '200 ps' } }],
      }),
    ).toMatch(warning);
  });
});

describe('a unit', () => {
  const beam = (unit) => ({ box: [100, 5, 1].map((x) => `${x} ${unit}`), cells: [10, 1, 1] });
  const cantilever = (mode) => ({
    all: { ...SOLID, lambdaS: 30e-6 },
    physics: { magnetostriction: { mode, boundaries: { xmin: { displacement: [0, 0, 0] } } } },
  });

  test.each([
    ['a cantilever of 100 µm', { mesh: beam('um'), ...cantilever('dynamic') }, NONE],
    ['a static one', { mesh: beam('um'), ...cantilever('static') }, NONE],
    [
      'one of 100 m',
      { mesh: beam('m'), ...cantilever('static') },
      /measures 100 m .* bare numbers/,
    ],
    ['a lone magnet in µm for nm', { mesh: beam('um') }, /Check the unit of the mesh/],
    ['a mesh in pm', { mesh: beam('pm') }, /Check the unit of the mesh/],
    ['Ms', { all: { Ms: '1.3e6 kA/m' } }, /^Ms of "body" is .* far above [^\n]*$/],
    ['A', { all: { A: '1.3e-11 pJ/m' } }, /^A of "body" is .* far below [^\n]*$/],
    ['Ku', { all: { Ku: '5e5 kJ/m^3', easyAxis: [1, 0, 0] } }, /^Ku of "body" is [^\n]*$/],
  ])('of %s', async (_, more, warning) =>
    expect(await warningsOf({ mesh: beam('nm'), stages: instant, ...more })).toMatch(warning),
  );
});

describe('the linewidths of modes', () => {
  // A shear wave and the uniform precession of a column, whose lines would cross near 1.166 T, 0.66 GHz apart.
  const column = (alpha, B) =>
    run({
      mesh: { box: ['1 nm', '1 nm', '20 nm'], cells: [1, 1, 20] },
      all: {
        ...{ Ms: 1.5e6, A: 15e-12, alpha, gamma: 1.761e11, density: 7900, lambdaS: 30e-6 },
        ...{ c11: '280 GPa', c12: '172 GPa', c44: '54 GPa' },
      },
      physics: {
        strayField: false,
        magnetostriction: {
          boundaries: {
            zmin: { displacement: [0, 0, 0] },
            xmin: { displacement: ['free', 'free', 0] },
            xmax: { displacement: ['free', 'free', 0] },
          },
        },
      },
      initial: { m: [0, 0, 1] },
      stages: [{ modes: { count: 3 }, field: [0, 0, `${B} T`] }],
    });

  // There the lines are √(G² − W²/4) apart, for that gap G and the width W = 2αf of the precession.
  test.each([
    ['hold where the coupling exceeds the width', 0.002, 1.16575, NONE],
    [
      'fail where it does not',
      0.05,
      1.16575,
      /linewidths and splittings of modes 1.*3 do not hold/,
    ],
    ['hold again far from the crossing', 0.02, 0.93, NONE],
  ])('%s', async (_, alpha, B, warning) =>
    expect((await column(alpha, B)).warnings.join()).toMatch(warning),
  );
});
