import { definePlugin } from '@spinloom/core';
import { createGpuBackend } from './backend.js';

export const gpu = definePlugin({
  name: 'gpu',
  apiVersion: 1,
  description: 'The back end that runs the hot loops on a GPU',
  enabled: 'always',
  backends: { gpu: createGpuBackend },
});
