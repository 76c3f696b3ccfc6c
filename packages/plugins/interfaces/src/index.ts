export { pinning } from './pinning.js';
export { rkky } from './rkky.js';
export { surfaceAnisotropy } from './surface-anisotropy.js';
