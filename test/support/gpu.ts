import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { root, runExample } from './command.js';
import { testWith } from './optional.js';

const connection = pathToFileURL(join(root, 'packages/gpu/dist/connection.js'));

/** `test` for what needs gpu.js and a driver, which may be one in software. */
export const testWithGpu = testWith(
  'gpu.js with a WebGPU driver (docs/gpu.md)',
  process.execPath,
  '--eval',
  `import('${connection}').then(({ Connection }) => Connection.open())`,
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
