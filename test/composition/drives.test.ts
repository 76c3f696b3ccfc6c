// Pulses of any place, width and timing, for every kind of drive.
import { createSimulation } from 'spinloom';
import { builtInPlugins, simulate } from 'spinloom/testing';
import { output, scratch } from '../support/command.js';
import { runWith, save } from '../support/files.js';
import { expectNear } from '../support/scaled.js';

const gamma = 1.7595e11;
const run = (scenario) => simulate(scenario, builtInPlugins);
const permalloy = { Ms: 8e5, A: 13e-12, alpha: 0 };
const solid = { density: 8000, youngsModulus: 2e11, poissonRatio: 0.3, lambdaS: 5e-5 };
const spin = (field, run, more = {}) => ({
  mesh: { box: ['4 nm', '4 nm', '4 nm'], cells: [1, 1, 1] },
  physics: { strayField: false },
  materials: { all: permalloy },
  initial: { m: [1, 0, 0] },
  stages: [{ run, field: [0, 0, field] }],
  ...more,
});
const turn = ({ mx, my }) => Math.atan2(my, mx);

describe('an undamped spin turns by γ ∫B dt', () => {
  test.each([
    ['a pulse of 1 ps in 10 ns', '(t>3.3371e-9)*(t<3.3381e-9)', 1e-12, 1e-8],
    ['a pulse of 1 fs', '100*(abs(t - 7e-11) < 0.5e-15)', 1e-13, 1e-10],
    ['a Gaussian of 2 fs', '50*exp(-((t - 6.17e-11)/2e-15)^2)', 1e-13 * Math.sqrt(Math.PI), 1e-10],
    ['a train', 'mod(t, 7e-12) < 3e-14', 15 * 3e-14, 1e-10],
    ['a pulse from the start to a row', '0.01*(t > 0 && t <= 5e-11)', 5e-13, 1e-10],
    ['a sign that is a quotient', '0.01*(t - 2e-11 + 1e-30)/abs(t - 2e-11 + 1e-30)', 6e-13, 1e-10],
    [
      'a quotient of 0/0',
      'sin(1e12*(t - 5.13e-11))^2/(1e12*(t - 5.13e-11))^2/100',
      1e-14 * (Math.PI - 0.5 / 51.3 - 0.5 / 48.7),
      1e-10,
    ],
    ['a root', '0.01*sqrt(max(0, t - 5e-11)/5e-11)', 1e-12 / 3, 1e-10],
  ])('under %s', async (_, expr, area, duration) => {
    for (const every of [duration, duration / 2, duration / 7]) {
      const { last, warnings } = await run(spin({ expr, unit: 'T' }, { duration, every }));
      expectNear(turn(last), gamma * area, 4e-4);
      expect(warnings).toEqual([]);
    }
  });

  test.each([
    ['zero', '31,1\n31.01,1\n', 1e-14],
    ['hold', '31,0\n31,1\n31.01,1\n31.02,0\n', 1.5e-14],
    ['repeat', '0,1\n0.01,1\n0.01,0\n9,0\n', 12e-14],
  ])('under a table with outside: %s', async (outside, rows, area) => {
    const file = save(`${outside}.csv`, `t (ps),B (T)\n${rows}`);
    const { rows: found } = await runWith(
      spin({ file, outside }, { duration: 1e-10, every: 1e-10 }),
    );
    expectNear(turn(found.at(-1)), gamma * area, 1e-4);
  });

  test.each([
    { step: 1e-12 },
    { scheme: 'midpoint', step: 1e-12 },
    { scheme: 'tps2', step: 1e-12 },
    { scheme: 'bdf', order: 2, step: 1e-12 },
    { scheme: 'midpoint-adaptive' },
  ])('between the steps of %j', async (solver) => {
    const field = { expr: '0.1*(t > 3.3e-12)*(t < 3.7e-12)', unit: 'T' };
    const materials = { all: { ...permalloy, alpha: 1e-6 } };
    const { last } = await run(
      spin(field, { duration: 1e-11, every: 1e-11 }, { solver, materials }),
    );
    expectNear(turn(last), gamma * 4e-14, 1e-4);
  });

  test('and a fixed step that is too long for a smooth pulse draws a warning', async () => {
    const field = { expr: 'exp(-((t - 5.2e-12)/1e-14)^2)', unit: 'T' };
    const { warnings } = await run(
      spin(field, { duration: 1e-11, every: 1e-11 }, { solver: { step: 1e-12 } }),
    );
    expect(warnings).toEqual([expect.stringMatching(/too long for a pulse.*stages\.0\.field/)]);
  });
});

describe('in a small place', () => {
  const strip = (expr, every, cells = 200) => ({
    mesh: { box: ['4 um', '20 nm', '20 nm'], cells: [cells, 1, 1] },
    physics: { strayField: false },
    materials: { all: { Ms: 1.4e5, A: 3.6e-12, alpha: 0.001 } },
    initial: { m: [1, 0, 0] },
    stages: [{ run: { duration: '0.3 ns', every }, field: ['50 mT', 0, { expr, unit: 'mT' }] }],
  });
  const omega = gamma * 0.05;

  test.each(['100 ps', '10 ps'])(
    'a pulse tilts its fortieth of a strip, with rows every %s',
    async (every) => {
      const { last, warnings } = await run(
        strip('10*(abs(x-1e-6)<50e-9)*(t>115e-12)*(t<135e-12)', every),
      );
      const tilt = ((2 * 0.01) / 0.05) * Math.sin((omega * 20e-12) / 2);
      expectNear(
        Math.hypot(last.my, last.mz),
        (tilt / 40) * Math.exp(-0.001 * omega * 175e-12),
        1e-3,
      );
      expect(warnings.filter((warning) => !/exchange length/.test(warning))).toEqual([]);
    },
  );

  test('a sharp front that runs along a strip switches each node on in its turn', async () => {
    const { last } = await run(strip('0.1*(x < 2e4*t)', '300 ps', 20));
    // Each node precesses from its own time on.
    const nodes = Array.from({ length: 21 }, (_, i) => [
      i % 20 ? 1 / 20 : 1 / 40,
      omega * (300e-12 - i * 1e-11),
    ]);
    const mz = nodes.reduce(
      (sum, [share, phase]) =>
        sum + share * 0.002 * (1 - Math.exp(-0.001 * phase) * Math.cos(phase)),
      0,
    );
    expectNear(last.mz, mz, 2e-3);
  });

  test('a faint, short pulse rings at the right frequency', async () => {
    const scenario = spin(
      { expr: '1e-3*exp(-((t - 1e-12)/2e-14)^2)', unit: 'T' },
      { duration: 1e-10, every: 1e-10 },
    );
    scenario.stages[0].field[0] = '2 T';
    const { last } = await run(scenario);
    const phase = gamma * 2 * 99e-12;
    const amplitude = gamma * 1e-3 * 2e-14 * Math.sqrt(Math.PI);
    expect(
      Math.hypot(last.my / amplitude - Math.cos(phase), last.mz / amplitude - Math.sin(phase)),
    ).toBeLessThan(2e-4 * phase * 2);
  });
});

describe('loads', () => {
  const bar = (boundaries, run, more = {}, options = {}) => ({
    mesh: { box: ['100 nm', '10 nm', '10 nm'], cells: [10, 1, 1] },
    physics: {
      strayField: false,
      magnetostriction: {
        ...options,
        boundaries: { zmin: { displacement: [0, 0, 0] }, ...boundaries },
      },
    },
    materials: { all: { ...permalloy, ...solid, alpha: 0.01 } },
    initial: { m: [1, 0, 0] },
    stages: [{ run }],
    ...more,
  });
  const pressure = (from, to) => ({
    zmax: { pressure: { expr: `100*(abs(x-50e-9)<15e-9)*(t>${from})*(t<${to})`, unit: 'MPa' } },
  });

  test('a local pulse of pressure does the same work whatever the rows and the step', async () => {
    const works = [];
    for (const [every, solver] of [
      ['4 ps', { step: '0.01 ps' }],
      ['4 ps'],
      ['0.3 ps'],
      ['1 ps', { step: '0.05 ps' }],
    ]) {
      const { last, warnings } = await run(
        bar(pressure(1e-12, 3e-12), { duration: '4 ps', every }, { solver }),
      );
      expect(warnings.filter((warning) => !/exchange length/.test(warning))).toEqual([]);
      expect(Math.abs(last.E_balance / last.W_external)).toBeLessThan(1e-5);
      works.push(last.W_external);
    }
    works.slice(1).forEach((work) => expectNear(work, works[0], 3e-3));
  });

  test('a first-order integrator keeps its steps, books the jumps, and warns of edges between them', async () => {
    const first = (to) =>
      run(
        bar(
          pressure(1e-12, to),
          { duration: '3 ps', every: '1 ps' },
          { solver: { step: '0.1 ps' } },
          { integrator: 'backward-euler' },
        ),
      );
    const [on, between] = [await first(2e-12), await first(2.05e-12)];
    expect(new Set(on.steps.map(({ k }) => k)).size).toBe(1);
    expect(on.last.W_external).toBeGreaterThan(0);
    expect(on.warnings.join()).not.toMatch(/too long for a pulse/);
    expect(between.warnings.join()).toMatch(/too long for a pulse.*zmax\.pressure/);
  });

  test('a jump of a static strain gives the same motion on a row and between two', async () => {
    const jumpAt = async (t) => {
      const materials = {
        all: {
          ...permalloy,
          ...solid,
          alpha: 0.05,
          imposedStrain: { xx: { expr: `1000*step(t-${t})`, unit: 'ppm' } },
        },
      };
      const field = ['20 mT', '20 mT', 0];
      const stages = [
        { relax: {}, field },
        { run: { duration: t + 3e-11, every: 1e-11 }, field },
      ];
      return (await run(bar({}, undefined, { materials, stages }, { mode: 'static' }))).last;
    };
    const [on, between] = [await jumpAt(2e-11), await jumpAt(2.5e-11)];
    expectNear(on.mz, between.mz, 2e-4);
    expectNear(on.W_external, between.W_external, 1e-9);
    expect(Math.abs(on.E_balance)).toBeLessThan(0.01 * on.W_dissipated);
  });

  test('a run that is stopped at each jump and soon after resumes to the same bytes', async () => {
    const solver = { threads: 1, tolerance: 5e-3 };
    const scenario = bar(pressure(0.3e-12, 1e-12), { duration: '2 ps', every: '1 ps' }, { solver });
    const [unbroken, broken] = [scratch(), scratch()];
    await (await createSimulation(scenario)).run({ out: unbroken });
    let parts = 0;
    for (let status; status !== 'completed'; parts++) {
      const [simulation, cancel] = [await createSimulation(scenario), new AbortController()];
      simulation.steps$.subscribe(({ t, k }) => t > 0.2e-12 && k < 5e-15 && cancel.abort());
      ({ status } = await simulation.run({ out: broken, resume: true, signal: cancel.signal }));
    }
    expect(parts).toBeGreaterThan(4);
    expect(output(broken)).toEqual(output(unbroken));
  });

  const pushed = (expr, options, more) =>
    run(
      bar(
        { zmax: { displacement: [{ expr, unit: 'nm' }, 0, 0] } },
        { duration: '3 ps', every: '1 ps' },
        more,
        options,
      ),
    );

  test('a jump of a displacement is refused, also between stages, but not in statics', async () => {
    await expect(pushed('0.01*step(t-2.37e-12)')).rejects.toThrow(
      /zmax\.displacement\.0: This jumps at t = 2\.37 ps.*\n.*Ramp it/,
    );
    const set = { 'physics.magnetostriction.boundaries.zmax.displacement': ['0.01 nm', 0, 0] };
    const stages = [{ run: { duration: '1 ps' } }, { run: { duration: '1 ps' }, set }];
    await expect(pushed('0', {}, { stages })).rejects.toThrow(
      /stages\.1\.set.*This jumps at t = 1 ps/,
    );
    const { last } = await pushed('0.01*step(t-2.37e-12)', { mode: 'static' });
    expect(Math.abs(last.E_balance / last.W_external)).toBeLessThan(1e-4);
  });

  test('a ramp of a displacement gives what a fine fixed step does', async () => {
    const ramp = 't < 0.37e-12 ? 0 : 0.01*min(1, (t - 0.37e-12)/2e-12)';
    const [free, fine] = [await pushed(ramp), await pushed(ramp, {}, { solver: { step: '4 fs' } })];
    expectNear(free.last.W_external, fine.last.W_external, 2e-3);
  });

  test('holding a surface that has moved draws a warning', async () => {
    const set = { 'physics.magnetostriction.boundaries.zmax': { displacement: [0, 0, 0] } };
    const { warnings } = await run(
      bar({}, undefined, { stages: ['relax', { run: { duration: '0.1 ps' }, set }] }),
    );
    expect(warnings.join()).toMatch(/surface that was elsewhere/);
  });
});

test('a conductor takes a jump of the field alike at free steps and at long fixed ones', async () => {
  const field = { expr: '0.05*(t > 0.33e-12)*(t < 0.7e-12)', unit: 'T' };
  const more = {
    physics: { strayField: false, eddyCurrent: {} },
    materials: { all: { ...permalloy, conductivity: 1e9 } },
  };
  for (const solver of [{}, { step: '25 fs' }]) {
    const { last } = await run(
      spin(field, { duration: '1 ps', every: '1 ps' }, { ...more, solver }),
    );
    // The screening delays both edges alike.
    expectNear(turn(last), gamma * 0.05 * 0.37e-12, 2e-3);
    expect(Math.abs(last.E_balance / last.W_external)).toBeLessThan(1e-3);
  }
});

describe('a drive that is finer than the mesh', () => {
  const warningsOf = async (expr, more = {}) => {
    const { warnings } = await run({
      mesh: { box: ['100 nm', '5 nm', '5 nm'], size: '5 nm' },
      materials: { all: { ...permalloy, ...solid } },
      physics: { strayField: false, magnetostriction: {} },
      initial: { m: [1, 0, 0] },
      stages: [{ run: { duration: '1 fs', every: '1 fs' }, field: [0, { expr, unit: 'mT' }, 0] }],
      ...more,
    });
    return warnings.filter((warning) => /finer/.test(warning)).join();
  };

  test.each([
    ['10*(x>41e-9)*(x<44e-9)*sin(2*pi*1e10*t)', /stages\.0\.field .* does not see/],
    ['sin(1e10*t)*(x>41e-9)*(t>5e-16)*(x<41.1e-9)', /does not see/],
    ['50 + (x<22.5e-9)*sin(1e10*t) + (t>5e-16 && abs(x-72e-9)<1e-9 ? 1 : 0)', /does not see/],
    ['exp(-(hypot(x-42.5e-9, y-2.5e-9)/1e-9)^2)', /does not see/],
    ['(x>41e-9)*(x<54e-9)', /at 7\d% of its strength/],
    ['sin(2*pi*x/5.5e-9 - 1e11*t)', /finer/],
  ])('draws a warning: %s', async (expr, warning) =>
    expect(await warningsOf(expr)).toMatch(warning),
  );

  test.each([
    '(abs(x-50e-9)<7.5e-9)*sin(1e10*t)',
    '1e8*z',
    'sin(2*pi*x/50e-9 - 1e11*t)',
    '5 + exp(-((x-3e-8)/1e-8)^2)',
    'x<52.5e-9',
  ])('is told from one that is resolved: %s', async (expr) =>
    expect(await warningsOf(expr)).toBe(''),
  );

  test('is seen on surfaces, with the nodes of order 2, and in currents', async () => {
    const pressed = (expr, order) => ({
      physics: {
        magnetostriction: {
          order,
          boundaries: {
            zmin: { displacement: [0, 0, 0] },
            zmax: { pressure: { expr, unit: 'MPa' } },
          },
        },
      },
    });
    const narrow = 'exp(-((x - 42.5e-9)/2.7e-9)^2)';
    expect(await warningsOf('0', pressed(narrow, 1))).toMatch(/zmax\.pressure is finer/);
    expect(await warningsOf('0', pressed(narrow, 2))).toBe('');
    const physics = {
      magnetostriction: {},
      oersted: { currentDensity: [{ expr: '1e12*(abs(x - 42e-9) < 2e-10)' }, 0, 0] },
    };
    expect(await warningsOf('0', { physics })).toMatch(/oersted\.currentDensity is finer/);
  });
});

test('lengths in nm and times in ns within a formula draw a warning', async () => {
  const { warnings } = await run({
    mesh: { box: ['100 nm', '5 nm', '5 nm'], size: '5 nm' },
    materials: { all: permalloy },
    physics: { strayField: false, pinning: { where: { expr: 'x < 10' } } },
    initial: { m: { expr: [1, '(x-50e-9)^2 + y^2 < 100', '1e-3*(1 + 1e6*x)'] } },
    stages: [
      { run: { duration: '1 ps' }, field: [0, { expr: 'abs(t - 0.5) < 0.1', unit: 'T' }, 0] },
    ],
  });
  expect(warnings).toEqual([
    expect.stringMatching(/all 84 spins are pinned.*in metres/),
    expect.stringMatching(/pinning\.where sets a length against 10, .*in metres/),
    expect.stringMatching(/initial\.m\.1 sets a length against 100,/),
    expect.stringMatching(/stages\.0\.field\.1 sets t against 0\.5, .*in seconds/),
  ]);
});
