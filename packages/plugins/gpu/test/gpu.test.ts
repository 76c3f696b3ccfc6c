import { spawnSync } from 'node:child_process';
import { bin, peak, root, scratch, swing } from '../../../../test/support/command.js';
import { onBothBackends, testWithGpu } from '../../../../test/support/gpu.js';

testWithGpu('a strained magnet relaxes and moves as on wasm, with the same energy balance', () => {
  const { gpu, wasm, gap } = onBothBackends('acoustic-dot', {
    mesh: { box: ['8 nm', '6 nm', '4 nm'], cells: [2, 1, 1] },
    materials: { all: { material: 'Ni', alpha: 0.03 } },
    physics: { strayField: { method: 'galerkin' }, magnetostriction: {} },
    stages: [{ relax: {} }, { run: { duration: '0.2 ps', every: '0.1 ps' }, field: [0, 0, '1 T'] }],
    solver: { step: '0.05 ps' },
  });
  expect(gpu.summary.stages[0].converged).toBe(true);
  expect(swing(gpu.rows, 'my')).toBeGreaterThan(0.01);
  expect(gap('mx', 'my', 'mz')).toBeLessThan(1e-6);
  expect(gap('E_balance')).toBeLessThan(1e-9 * peak(wasm.rows, 'E_total'));
  const { launches, transfers, transfersPerStep } = gpu.summary.device;
  expect(Object.keys(launches)).toEqual(
    expect.arrayContaining([
      'csr',
      'bsr3',
      'regionProduct',
      'applyStrips',
      'arnoldiProduct',
      'cayley',
    ]),
  );
  expect(transfersPerStep.downloads).toBeGreaterThan(1);
  expect(transfersPerStep.downloads * gpu.summary.steps).toBeLessThan(transfers.downloads);
});

// Only on Linux can the drivers be hidden.
(process.platform === 'linux' ? testWithGpu : test.skip)(
  'gpu without a device is an error with the remedy',
  () => {
    const { status, stderr } = spawnSync(
      process.execPath,
      [bin, 'run', 'examples/sp4.yaml', '--out', scratch(), '--set', 'solver.backend=gpu'],
      {
        cwd: root,
        encoding: 'utf8',
        env: {
          ...process.env,
          VK_ICD_FILENAMES: '/dev/null',
          __EGL_VENDOR_LIBRARY_FILENAMES: '/dev/null',
        },
      },
    );
    expect(stderr).toMatch(/has no device[^]*driver[^]*backend: wasm/);
    expect(status).toBe(2);
  },
);
