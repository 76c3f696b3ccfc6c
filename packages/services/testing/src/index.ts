export { checkPlugin } from './conformance/check-plugin.js';
export type { CheckName } from './conformance/checks.js';
export type { ConformanceCase, Turn } from './conformance/specimen.js';
export { gradientMismatch, hessianMismatch } from './derivatives.js';
export {
  convergenceOrders,
  largestGap,
  oscillationFrequency,
  strongestFrequency,
} from './measure.js';
export { fieldOf, simulate, withModel, type Result } from './simulate.js';
