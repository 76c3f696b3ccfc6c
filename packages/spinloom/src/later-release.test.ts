// What a run stores must open in a later release, and what a later release stores must not be misread.
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createHash } from 'node:crypto';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { definePlugin, quantity, section } from '@spinloom/core';
import { createSimulation } from './create.js';
import { readResult } from './read-result.js';
import { runSweep } from './sweeps.js';

const root = mkdtempSync(join(tmpdir(), 'spinloom-'));
afterAll(() => rmSync(root, { recursive: true }));

const declaration = { name: 'extra', apiVersion: 1, description: '' };
const today = definePlugin({ ...declaration, setup: () => ({}) });
/** It has gained an option with a default, and a column. */
const later = definePlugin({
  ...declaration,
  options: section({ gain: quantity('').default(1) }),
  setup: () => ({ columns: [{ names: ['gain'], values: () => [1] }] }),
});

const scenario = (duration: string) => ({
  mesh: { box: ['4 nm', '3 nm', '2 nm'], cells: [2, 1, 1] },
  materials: { all: { Ms: 8e5, A: 1e-11, alpha: 0.1 } },
  physics: { strayField: false },
  initial: { m: { expr: [1, '1e8*x', 0] } },
  solver: { backend: 'js', step: '50 fs' },
  stages: [{ run: { duration, every: '0.1 ps' }, field: [0, 0, '1 T'] }],
});
const run = async (out, duration, options = {}) =>
  (await createSimulation(scenario(duration), { plugins: [today], ...options })).run({
    out,
    resume: true,
  });
const contents = (out) =>
  readdirSync(out).map((name) => [name, readFileSync(join(out, name), 'latin1')]);
const table = (out) => readFileSync(join(out, 'table.csv'), 'utf8');

const [first, unbroken] = ['first', 'unbroken'].map((name) => join(root, name));
beforeAll(async () => {
  await run(first, '0.2 ps');
  await run(unbroken, '0.4 ps');
});
function copy(): string {
  const out = mkdtempSync(join(root, 'copy-'));
  cpSync(first, out, { recursive: true });
  return out;
}
async function expectRefusal(out, message, options?) {
  const before = contents(out);
  await expect(run(out, '0.4 ps', options)).rejects.toMatchObject({
    name: 'InputError',
    message: expect.stringMatching(message),
  });
  expect(contents(out)).toEqual(before);
}
/** Changes a checkpoint, and makes its checksum fit again. */
function forge(out, change) {
  const file = join(out, 'checkpoint.bin');
  const body = readFileSync(file).subarray(0, -32);
  change(body);
  writeFileSync(file, Buffer.concat([body, createHash('sha256').update(body).digest()]));
}

test('a new default and a new column do not keep a run from resuming', async () => {
  const out = copy();
  const { warnings } = await run(out, '0.4 ps', { plugins: [later] });
  expect(warnings).toEqual([expect.stringMatching(/keeps its columns, so it lacks gain/)]);
  expect(table(out)).toBe(table(unbroken));
});

test.each([
  [{ plugins: [later], set: { 'physics.extra.gain': 2 } }, /extra.gain: This was 1 .* now 2/],
  [{ plugins: [later], set: { 'materials.all.alpha': 0.2 } }, /alpha: This was 0.1/],
  [{ plugins: [today, { ...today, name: 'more' }] }, /physics.more: This was absent/],
  [{ plugins: [] }, /physics.extra: .* now absent/],
])('a change by the user is still refused (%#)', (options, message) =>
  expectRefusal(copy(), message, options),
);

test('a checkpoint with another order of the nodes is refused, and nothing is lost', async () => {
  // A release that numbers the nodes otherwise.
  const reversing = definePlugin({
    ...declaration,
    setup({ magnet }) {
      magnet.lattices[0].space.points.reverse();
      return {};
    },
  });
  await expectRefusal(copy(), /another numbering/, { plugins: [reversing] });
});

test('each format refuses a later version of itself', async () => {
  const [checkpoint, summary] = [copy(), copy()];
  const LATER = /has format 2, and this release reads format 1.\s+Update/;
  forge(checkpoint, (body) => body.writeUInt32LE(2, 8));
  await expectRefusal(checkpoint, LATER);

  writeFileSync(join(summary, 'summary.json'), '{"formatVersion": 2}');
  await expectRefusal(summary, LATER);
  expect(() => readResult(summary)).toThrow(LATER);

  const sweep = { scenario: scenario('0.1 ps'), sweep: { 'materials.all.alpha': [0.1] } };
  const out = mkdtempSync(join(root, 'sweep-'));
  writeFileSync(join(out, 'sweep.json'), '{"formatVersion": 2}');
  await expect(runSweep(sweep, { out })).rejects.toThrow(LATER);

  const next = { version: 2, newKey: 1 };
  await expect(createSimulation({ ...scenario('1 ps'), ...next })).rejects.toThrow(/version 1/);
  await expect(runSweep({ ...sweep, ...next }, { out })).rejects.toThrow(/version 1/);
});

test('a hysteresis that is stopped again and again has each row once', async () => {
  const loop = {
    ...scenario('0 s'),
    materials: { all: { Ms: 8e5, A: 1e-11, Ku: 1e5, easyAxis: [2, 1, 0] } },
    stages: [{ hysteresis: { from: ['0.4 T', 0, 0], to: ['-0.4 T', 0, 0], steps: 3, loop: true } }],
  };
  const [whole, broken] = ['whole', 'broken'].map((name) => join(root, name));
  const { hysteresis } = await (await createSimulation(loop)).run({ out: whole });
  let [summary, parts] = [undefined, 0];
  while (summary?.status !== 'completed' && parts++ < 20) {
    const simulation = await createSimulation(loop);
    const stop = new AbortController();
    simulation.samples$.subscribe(() => stop.abort());
    summary = await simulation.run({ out: broken, resume: true, signal: stop.signal });
  }
  expect(parts).toBeGreaterThan(4);
  expect([table(broken), summary.hysteresis]).toEqual([table(whole), hysteresis]);
});
