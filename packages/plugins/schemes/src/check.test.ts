import { Engine } from '@spinloom/core';
import { schemes } from './index.js';

const check = (solver: object, stages: object[]) =>
  Engine.create(
    {
      mesh: { box: ['4 nm', '3 nm', '2 nm'], cells: [2, 1, 1] },
      materials: { all: { Ms: 8e5, A: 1e-11, alpha: 0.5 } },
      initial: { m: [1, 0, 0] },
      solver: { backend: 'js', ...solver },
      stages,
    },
    { plugins: [schemes] },
  );

test.each([
  [{ scheme: 'bdf', order: 3 }, /order 3 may amplify/],
  [{ scheme: 'rotation' }, /cannot choose one/],
])('%j is refused before the run if a later stage has no damping', async (solver, message) => {
  const [run, set] = [{ duration: '1 ps' }, { 'materials.all.alpha': 0 }];
  await expect(check(solver, [{ run }, { run, set }])).rejects.toThrow(message);
  (await check(solver, [{ run }, { relax: {}, set }])).dispose();
});
