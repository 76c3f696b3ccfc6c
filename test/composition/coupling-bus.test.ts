import { fieldOf, largestGap, simulate } from '@spinloom/testing';
import {
  definePlugin,
  definePort,
  localEnergy,
  optional,
  ports,
  quantity,
  section,
} from 'spinloom/plugin';

const plugin = (name, rest) => definePlugin({ name, apiVersion: 1, description: name, ...rest });
const scenario = (physics, changes = {}) => ({
  mesh: { box: ['2 nm', '3 nm', '5 nm'], cells: [1, 1, 1] },
  materials: { all: { Ms: 8e5, A: 13e-12, alpha: 0.1 } },
  initial: { m: [1, 0, 0] },
  physics,
  stages: [{ run: { duration: '20 ps', every: '5 ps' }, field: [0, 0, '1 T'] }],
  ...changes,
});

const temperature = definePort('temperature');
const heater = (name) =>
  plugin(name, {
    options: section({ kelvin: quantity('K') }),
    provides: { temperature },
    setup: ({ options }) => ({ ports: { temperature: options.kelvin } }),
  });
const gauge = (port) =>
  plugin('gauge', {
    requires: { port },
    setup: ({ ports: { port: value } }) => ({
      columns: [{ names: ['T'], unit: 'K', values: () => [value ?? -1] }],
    }),
  });

describe('wiring', () => {
  test('a port is matched by name, whatever the order of the plugins', async () => {
    const { last } = await simulate(scenario({ gauge: {}, heater: { kelvin: '2 kK' } }), [
      gauge(definePort('temperature')),
      heater('heater'),
    ]);
    expect(last.T).toBe(2000);
  });

  test('an optional port may be absent', async () => {
    expect(
      (await simulate(scenario({ gauge: {} }), [gauge(optional(temperature)), heater('heater')]))
        .last.T,
    ).toBe(-1);
  });

  test('two simulations share nothing', async () => {
    const plugins = [gauge(temperature), heater('heater')];
    const results = await Promise.all(
      [1, 2].map((kelvin) => simulate(scenario({ gauge: {}, heater: { kelvin } }), plugins)),
    );
    expect(results.map(({ last }) => last.T)).toEqual([1, 2]);
  });

  const [a, b] = [definePort('a'), definePort('b')];
  const picky = plugin('picky', {
    enabled: 'always',
    schemes: {
      plain: {
        order: 2,
        refuses: ({ columns }, name) => (name === 'gauge' && columns ? 'it is shy' : undefined),
        create: () => ({}),
      },
    },
  });
  test.each(
    [
      [
        /gauge requires the port "temperature".*\n.*heater/,
        { gauge: {} },
        [gauge(temperature), heater('heater')],
      ],
      [
        /"temperature" comes from both heater and stove/,
        { heater: { kelvin: 1 }, stove: { kelvin: 1 } },
        [heater('heater'), heater('stove')],
      ],
      [
        /hen → egg → hen/,
        { hen: {}, egg: {} },
        [
          plugin('hen', { requires: { a }, provides: { b } }),
          plugin('egg', { requires: { b }, provides: { a } }),
        ],
      ],
      [
        /"magnetisation" comes from both the core and rival/,
        { rival: {} },
        [plugin('rival', { provides: { m: ports.magnetisation } })],
      ],
      [
        /"E_exchange" comes from both exchange and twin/,
        { twin: {} },
        [plugin('twin', { setup: () => ({ terms: [{ name: 'exchange' }] }) })],
      ],
      [
        /"E_total" comes from both the core and sum/,
        { sum: {} },
        [plugin('sum', { setup: () => ({ terms: [{ name: 'total' }] }) })],
      ],
      [
        /"A" comes from both exchange and area/,
        { area: {} },
        [plugin('area', { parameters: { A: { value: quantity('m^2'), description: '' } } })],
      ],
      [/old is written for API version 0/, {}, [plugin('old', { apiVersion: 0 })]],
      [
        /plain cannot carry gauge: it is shy/,
        { gauge: {} },
        [gauge(optional(temperature)), picky],
        { solver: { scheme: 'plain' } },
      ],
    ].map((row) => [...row, {}].slice(0, 4)),
  )('%s is an input error', async (message, physics, plugins, changes) => {
    await expect(simulate(scenario(physics, changes), plugins)).rejects.toThrow(
      expect.objectContaining({ name: 'InputError', message: expect.stringMatching(message) }),
    );
  });
});

describe('contributions', () => {
  test('a local energy from a plugin acts like the built-in one', async () => {
    const easyAxis = plugin('easyZ', {
      parameters: { Kz: { value: quantity('J/m^3'), description: 'Anisotropy along z.' } },
      setup: ({ magnet, materials }) => ({
        terms: localEnergy('easyZ', magnet, (region) => {
          const K = materials[region].get('Kz');
          return {
            evaluate: (m, gradient) => ((gradient[2] = -2 * K * m[2]), K * (1 - m[2] ** 2)),
          };
        }),
      }),
    });
    const all = { Ms: 8e5, A: 13e-12, alpha: 0.1 };
    const own = await simulate(
      scenario({ easyZ: {} }, { materials: { all: { ...all, Kz: '200 kJ/m^3' } } }),
      [easyAxis],
    );
    const builtIn = await simulate(
      scenario({}, { materials: { all: { ...all, Ku: 2e5, easyAxis: [0, 0, 1] } } }),
    );
    expect(
      largestGap(fieldOf(own.snapshots[0], 'm'), fieldOf(builtIn.snapshots[0], 'm')),
    ).toBeLessThan(1e-3);
  });

  test('a subsystem is rolled back with a rejected step, and carried over a set', async () => {
    const clock = plugin('clock', {
      setup() {
        const time = new Float64Array(1);
        const advance = ({ t, k }) => (
          (time[0] += k),
          { error: t > 8e-12 && k > 5e-14 ? 1e-3 : 0 }
        );
        return {
          subsystems: [{ state: { time }, equilibrate: () => undefined, advance }],
          columns: [{ names: ['clock'], values: () => time }],
        };
      },
    });
    const run = { duration: '10 ps' };
    const { last, outcome } = await simulate(
      scenario({ clock: {} }, { stages: [{ run }, { run, set: { 'materials.all.alpha': 1 } }] }),
      [clock],
    );
    expect(outcome.rejectedSteps).toBeGreaterThan(0);
    expect(last.clock / 20e-12).toBeCloseTo(1, 9);
  });

  test('the work of a torque is in the balance', async () => {
    // A damping-like torque s m×z turns the macrospin to tanh((αB + s)γt/(1 + α²)).
    const drive = plugin('drive', {
      setup: ({ magnet: { moment } }) => ({
        torques: [
          {
            name: 'drive',
            add: ({ m }, gradient) =>
              moment.forEach((mu, i) => {
                gradient[3 * i] -= 0.05 * mu * m[3 * i + 1];
                gradient[3 * i + 1] += 0.05 * mu * m[3 * i];
              }),
          },
        ],
      }),
    });
    const { last } = await simulate(scenario({ drive: {} }), [drive]);
    expect(last.mz).toBeCloseTo(Math.tanh((0.15 * 1.7595e11 * 20e-12) / 1.01), 3);
    expect(Math.abs(last.E_balance / last.W_external)).toBeLessThan(2e-3);
  });

  test('a plugin that returns NaN stops the run and is named', async () => {
    const broken = plugin('broken', {
      setup: () => ({
        terms: [
          {
            name: 'broken',
            evaluate: ({ t }, gradient) => (t > 3e-12 ? gradient.fill(NaN)[0] : 0),
          },
        ],
      }),
    });
    await expect(simulate(scenario({ broken: {} }), [broken])).rejects.toThrow(
      /at t = [3-5][.\d]* ps: broken gives values that are not finite/,
    );
  });
});
