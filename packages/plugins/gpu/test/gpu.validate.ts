import { peak, root, swing } from '../../../../test/support/command.js';
import { shell } from '../../../../test/support/consumer.js';
import { onBothBackends, testWithGpu } from '../../../../test/support/gpu.js';
import { linesOf, markedFor } from '../../../../test/support/manual-blocks.js';

const CASES = {
  sp4: [
    { relax: {} },
    { run: { duration: '50 ps', every: '1 ps' }, field: ['-24.6 mT', '4.3 mT', 0] },
  ],
  // Without its relaxation, which is slow in software, the dot moves from the start.
  'acoustic-dot': [{ run: { duration: '4 ps', every: '1 ps' }, field: [0, '10 mT', 0] }],
};

for (const [name, stages] of Object.entries(CASES)) {
  testWithGpu(`a short ${name} agrees with wasm to 1e-4 in mean m`, () => {
    const { gpu, wasm, gap } = onBothBackends(name, { stages });
    const { steps, device } = gpu.summary;
    console.log(name, {
      steps,
      gap: gap('mx', 'my', 'mz'),
      swing: swing(gpu.rows, 'my'),
      ...device,
    });
    expect(swing(gpu.rows, 'my')).toBeGreaterThan(1e-2);
    expect(gap('mx', 'my', 'mz')).toBeLessThan(1e-4);
    expect(gap('E_balance')).toBeLessThan(1e-6 * peak(wasm.rows, 'E_total'));
  });
}

testWithGpu('the benchmark compares the two back ends on its three problems', () => {
  const [, args] = linesOf(markedFor(__filename, 'docs/how-to/gpu.md')[0])
    .at(-1)
    .split('npm run bench -- ');
  const small = ['--nodes', '125', '--threads', '1'];
  const printed = shell(process.execPath, ['tools/bench.js', ...args.split(' '), ...small], root);
  expect(printed).toMatch(/times as fast[^]*box[^]*disc[^]*substrate/);
});
