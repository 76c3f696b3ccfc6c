// The tarball, unpacked beside links to its declared dependencies, which needs no network.
// install.validate.ts installs it for real.
import { cpSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root, scratch } from '../support/command.js';
import { expectCommandToWork, shell, unpackInto } from '../support/consumer.js';
import { testWithGpu } from '../support/gpu.js';
import { linesOf, markedFor, pages, readPage } from '../support/manual-blocks.js';

const folder = scratch();
const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
const installed = join(folder, 'node_modules/spinloom');
let files;

beforeAll(() => {
  ({ files } = unpackInto(folder));
});

test('it holds the WASM and the worker, and no sources or tests', () => {
  expect(files).toEqual(
    expect.arrayContaining([
      'packages/numerics/kernels/dist/kernels.wasm',
      'packages/numerics/kernels/dist/worker.js',
    ]),
  );
  expect(
    files.filter((file) =>
      /\.test\.[jt]s$|^(?!examples).*\/src\/.*(?<!\.d)\.ts$|^test\//.test(file),
    ),
  ).toEqual([]);
});

test('it holds the examples that its manual links to', () => {
  const linked = pages.flatMap(
    (page) =>
      readPage(page).match(/(?<=\]\((\.\.\/)*)(packages\/plugins\/[\w-]+\/)?examples[^)]*/g) ?? [],
  );
  expect(linked).toContain('examples/plugins/heat');
  expect(linked.filter((path) => !files.some((file) => file.startsWith(path)))).toEqual([]);
});

test('its command runs', () =>
  expectCommandToWork(folder, process.execPath, [join(installed, manifest.bin.spinloom)]));

const [installPeers, , runLine] = linesOf(markedFor(__filename, 'docs/how-to/gpu.md')[0]);

function runOnGpu() {
  cpSync(join(root, 'examples/sp4.yaml'), join(folder, 'film.yaml'));
  const shorter = ['mesh.cells=[4, 2, 1]', 'stages=[{run: {duration: 0.01 ps}}]'];
  const words = [...runLine.split(' ').slice(2), ...shorter.flatMap((each) => ['--set', each])];
  shell(process.execPath, [join(installed, manifest.bin.spinloom), ...words], folder);
}

test('the back end gpu names the optional peers that it lacks', () =>
  expect(runOnGpu).toThrow(
    expect.objectContaining({
      status: 2,
      stderr: expect.stringMatching(/npm install .*gpu\.js.*webgpu/),
    }),
  ));

test('the back end gpu says when a peer is there but cannot be loaded', () => {
  const peers = {
    'gpu.js': 'exports.WebGPUBufferResult = class {};',
    webgpu: "require('./dawn.node');",
  };
  const paths = Object.entries(peers).map(([name, code]) => {
    const path = join(folder, 'node_modules', name);
    mkdirSync(path);
    writeFileSync(join(path, 'package.json'), '{"main": "index.js"}');
    writeFileSync(join(path, 'index.js'), code);
    writeFileSync(join(path, 'dawn.node'), 'no library');
    return path;
  });
  try {
    expect(runOnGpu).toThrow(
      expect.objectContaining({
        status: 2,
        stderr: expect.stringMatching(
          /is installed, but cannot be loaded: webgpu: .*dawn.node.*\n.*GLIBC/,
        ),
      }),
    );
  } finally {
    for (const path of paths) rmSync(path, { recursive: true });
  }
});

test('the manual installs the peers that the package asks for', () => {
  for (const [name, range] of Object.entries<string>(manifest.peerDependencies))
    expect(installPeers.split(' ')).toContain(`${name}@${/\d+\.\d+/.exec(range)}`);
});

testWithGpu('the back end gpu runs once its peers are there', () => {
  for (const name of Object.keys(manifest.peerDependencies))
    symlinkSync(join(root, 'packages/node_modules', name), join(folder, 'node_modules', name));
  runOnGpu();
  const { device } = JSON.parse(readFileSync(join(folder, 'film/summary.json'), 'utf8'));
  expect(device.launches.cayley).toBeGreaterThan(0);
});
