import { scratch } from '../support/command.js';
import { AGREEMENT, hunt } from '../support/hunt.js';

const seeds = Array.from({ length: Number(process.env.SCENARIOS ?? 300) }, (_, i) => i + 1);
const found = [];

test.each(seeds)(
  'the scenario of seed %d agrees with a fine step and with other rows, or warns',
  async (seed) => {
    const result = await hunt(seed, scratch());
    found.push(result);
    if (!result.excused) expect(result.gap).toBeLessThan(AGREEMENT);
  },
);

test('a warning is the exception', () => {
  const gaps = found.map(({ gap }) => gap).sort((a, b) => a - b);
  const excused = found.filter((result) => result.excused).length;
  console.log(`median gap ${gaps[gaps.length >> 1]}, largest ${gaps.at(-1)}, ${excused} excused`);
  expect(excused).toBeLessThan(0.02 * seeds.length);
});
