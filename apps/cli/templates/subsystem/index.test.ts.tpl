import assert from 'node:assert/strict';
import { test } from 'node:test';
import { checkPlugin, simulate } from '@spinloom/testing';
import { __name__ } from '../src/index.js';

test('it conforms', async () => {
  await checkPlugin(__name__, { material: { afterEffect: '200 kJ/m^3', afterEffectTime: '1 ps' } });
});

test('a short delay acts as the Gilbert damping γKτ/Ms', async () => {
  const all = { Ms: 8e5, A: 13e-12, alpha: 0, gamma: 1.6e11, afterEffect: 1e6, afterEffectTime: 5e-14 };
  const { last } = await simulate(
    {
      mesh: { box: ['4 nm', '3 nm', '2 nm'], cells: [1, 1, 1] },
      materials: { all },
      physics: { __name__: {} },
      initial: { m: [1, 0, 0] },
      stages: [{ run: { duration: '500 ps' }, field: [0, 0, '1 T'] }],
    },
    [__name__],
  );
  assert.ok(Math.abs(last.mz - Math.tanh(0.01 * 1.6e11 * 500e-12)) < 1e-3);
});
