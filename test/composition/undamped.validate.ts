import { builtInPlugins, simulate } from 'spinloom/testing';
import { drift, swinging, UNDAMPED } from '../support/undamped.js';

test.each(Object.keys(UNDAMPED))(
  '%s: the energy drifts by under 1% in 1000 periods',
  async (name) => {
    const { samples, warnings } = await simulate(
      swinging(UNDAMPED[name], 1000, 500),
      builtInPlugins,
    );
    console.log(name, drift(samples).toExponential(1));
    expect(drift(samples)).toBeLessThan(0.01);
    expect(warnings).toEqual([]);
  },
);
