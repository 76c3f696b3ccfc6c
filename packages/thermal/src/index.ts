export { NormalField } from './random.js';
