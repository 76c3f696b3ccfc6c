import { join } from 'node:path';
import { root, runExample } from './command.js';
import { testWith } from './optional.js';

// It asks the driver itself, so that a fault of ours cannot pass for a missing driver.
const probe = `
  const peers = require('node:module').createRequire(${JSON.stringify(join(root, 'packages/plugins/gpu/'))});
  peers.resolve('gpu.js');
  import(require('node:url').pathToFileURL(peers.resolve('webgpu'))).then(async ({ create }) => {
    const instances = [[], ['backend=opengles']].map((flags) => create(flags));
    for (const instance of instances)
      if (await instance.requestAdapter({ featureLevel: 'compatibility' })) process.exit(0);
    process.exit(1);
  });`;

/** `test` for what needs gpu.js and a driver, which may be one in software. */
export const testWithGpu = testWith(
  'gpu.js with a driver (docs/how-to/gpu.md)',
  process.execPath,
  '--eval',
  probe,
);

/** Runs an example on `gpu` and on `wasm`. `gap` gives the largest difference in some columns. */
export function onBothBackends(name, set) {
  const [gpu, wasm] = ['gpu', 'wasm'].map((backend) =>
    runExample(name, { ...set, 'solver.backend': backend, 'solver.threads': 1 }),
  );
  expect(gpu.rows).toHaveLength(wasm.rows.length);
  expect(gpu.summary).toMatchObject({
    backend: 'gpu',
    device: { mode: 'webgpu', name: expect.stringMatching(/\w/) },
  });
  expect(wasm.summary.device).toBeUndefined();
  const gap = (...columns) =>
    Math.max(
      ...gpu.rows.flatMap((row, i) =>
        columns.map((column) => Math.abs(row[column] - wasm.rows[i][column])),
      ),
    );
  return { gpu, wasm, gap };
}
