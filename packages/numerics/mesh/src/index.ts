export { airShells, withAir, type AirOptions } from './air.js';
export { bisect, forEachOverlap, bisectionLevels, withLevels } from './bisection/bisect.js';
export {
  boundaryFaces,
  FACE_CORNERS,
  faceNodes,
  faceTwins,
  surfaceFaces,
  type Face,
} from './faces.js';
export { boxMesh, layeredBox, type Layer } from './generators/box.js';
export { cylinder } from './generators/cylinder.js';
export { ellipsoid } from './generators/ellipsoid.js';
export { cellsFor } from './generators/grid.js';
export { hashIndex } from './hash.js';
export { importMesh, type MeshFile } from './import.js';
export { Locator } from './locator.js';
export { createMesh, Mesh, MeshError, type MeshData, type Region, type Surface } from './mesh.js';
export { inSweepOrder } from './node-order.js';
export { makePeriodic } from './periodic.js';
export { regionSizes, type RegionSize } from './statistics.js';
export { cross, dot, norm, normalise, scale, subtract, vectorAt, type Vector } from './vector.js';
