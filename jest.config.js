// Lets Mesa give the tests of the back end gpu a device in software, without a display.
process.env.EGL_PLATFORM ??= 'surfaceless';

const shared = {
  testEnvironment: 'node',
  transform: {
    '\\.[jt]s$': ['@swc/jest', { jsc: { target: 'es2022' }, module: { type: 'commonjs' } }],
  },
  // inversify ships as ES modules only.
  transformIgnorePatterns: ['/node_modules/(?!(inversify|@inversifyjs|import-meta-resolve)/)'],
  moduleNameMapper: {
    '^@spinloom/(.*)$': ['', 'plugins/', 'services/', 'numerics/'].map(
      (layer) => `<rootDir>/packages/${layer}$1/src/index.ts`,
    ),
    '^spinloom$': '<rootDir>/packages/spinloom/src/index.ts',
    '^spinloom/(plugin|numerics|testing)$': '<rootDir>/packages/spinloom/src/$1.ts',
    '^(\\.{1,2}/.*)\\.js$': '$1',
  },
  modulePathIgnorePatterns: ['<rootDir>/.nx'],
  // Looking up a global in jest's sandbox is slow enough to dominate numerical loops.
  sandboxInjectedGlobals: [
    'Math',
    'Number',
    'Atomics',
    'Array',
    'Float32Array',
    'Float64Array',
    'Int32Array',
    'Uint8Array',
    'Infinity',
  ],
  setupFiles: ['<rootDir>/test/support/seed.ts'],
};

export default {
  testTimeout: 600_000,
  maxWorkers: 2,
  // WASM memories are given back only with their process.
  workerIdleMemoryLimit: '1GB',
  projects: [
    { ...shared, displayName: 'test', testMatch: ['<rootDir>/{packages,apps,test}/**/*.test.ts'] },
    {
      ...shared,
      displayName: 'validate',
      testMatch: ['<rootDir>/{packages,apps,test}/**/*.validate.ts'],
    },
  ],
};
