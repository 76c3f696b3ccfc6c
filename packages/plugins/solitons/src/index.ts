import { definePlugin } from '@spinloom/core';
import { skyrmionState } from './initial-state.js';

export { radialIntegral, type IntegralMethod } from './radial-integral.js';
export { estimateSkyrmion, type SkyrmionEstimate, type SkyrmionInput } from './skyrmion.js';
export { ellipticSolitonExchange, precessingSoliton } from './trial-function.js';

export const solitons = definePlugin({
  name: 'solitons',
  apiVersion: 1,
  description: 'A skyrmion as the initial state',
  enabled: 'always',
  initialStates: { skyrmion: skyrmionState },
});
