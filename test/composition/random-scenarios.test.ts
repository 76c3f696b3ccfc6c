import { scratch } from '../support/command.js';
import { AGREEMENT, hunt } from '../support/hunt.js';

// Quick ones: a train of pulses, and the faint ringing after short ones.
test.each([12, 42, 59, 69])(
  'the scenario of seed %d agrees with a fine step and with other rows',
  async (seed) => {
    const { gap, excused } = await hunt(seed, scratch());
    expect([gap < AGREEMENT, excused]).toEqual([true, false]);
  },
);
