import { definePlugin } from '@spinloom/core';

export const adaptivity = definePlugin({
  name: 'adaptivity',
  apiVersion: 1,
  description: 'A mesh that follows the solution',
  setup: () => ({}),
});
