import { createAcceleratedBackend, type Accelerator } from './index.js';

const declines = (): undefined => undefined;
const idle = {
  sparse: declines,
  regions: declines,
  blocks: declines,
  krylov: declines,
  conjugateGradient: declines,
  report: () => ({ name: 'idle' }),
} as unknown as Accelerator;

test('the host does what an accelerator has no method for', async () => {
  const backend = await createAcceleratedBackend('mine', 1, idle);
  const out = backend.f64(3);
  // With |step·v/2| = 1 the Cayley transform is a quarter turn.
  backend.kernels.cayley(1, backend.f64([1, 0, 0]), backend.f64([0, 2, 0]), 1, out);
  expect([...out]).toEqual([0, 1, 0]);
  expect([backend.name, backend.deviceReport()?.name]).toEqual(['mine', 'idle']);
  backend.dispose();
});

test('an accelerator takes over the turn of the spins, and is closed with the back end', async () => {
  const accelerator = {
    ...idle,
    calls: [] as string[],
    cayley(nodes: number) {
      this.calls.push(`cayley ${nodes}`);
    },
    close() {
      this.calls.push('close');
    },
  };
  const backend = await createAcceleratedBackend('mine', 1, accelerator);
  const m = backend.f64(6);
  backend.kernels.cayley(2, m, m, 1, m);
  backend.scope().dispose();
  backend.dispose();
  expect(accelerator.calls).toEqual(['cayley 2', 'close']);
});
