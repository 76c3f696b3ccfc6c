import assert from 'node:assert/strict';
import { test } from 'node:test';
import { checkPlugin, simulate } from '@spinloom/testing';
import { __name__ } from '../src/index.js';

test('it conforms', async () => {
  await checkPlugin(__name__, {
    material: (turn) => ({ K4: '200 kJ/m^3', K4Axis: turn([1, 0, 2]) }),
  });
});

test('a field along the hard axis turns m to mz = (Ms B/(4 K4))^(1/3)', async () => {
  const { last } = await simulate(
    {
      mesh: { box: ['4 nm', '3 nm', '2 nm'], cells: [1, 1, 1] },
      materials: { all: { Ms: '800 kA/m', A: '13 pJ/m', K4: '160 kJ/m^3', K4Axis: [0, 0, 1] } },
      physics: { __name__: {} },
      initial: { m: [1, 0, 0] },
      stages: [{ relax: {}, field: [0, 0, '100 mT'] }],
    },
    [__name__],
  );
  assert.ok(Math.abs(last.mz - 0.5) < 1e-6);
});
