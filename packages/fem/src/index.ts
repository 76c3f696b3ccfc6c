export { EdgeSpace } from './edge-space.js';
export {
  elasticityMatrix,
  gradientMatrix,
  lumpedMass,
  massMatrix,
  stiffnessMatrix,
  type Coefficient,
} from './forms.js';
export { layerMatrix, type LayerRow } from './layer-matrix.js';
export { singleLayerMatrix } from './single-layer.js';
export { Space, type SpaceOptions } from './space.js';
export { faceElement, faceGeometry } from './surface.js';
export { triangleDoubleLayer } from './triangle-double-layer.js';
export { trianglePotential } from '@spinloom/kernels';
export { describeTriangle } from './triangle-shape.js';
export { treeCotreeBasis } from './tree-cotree.js';
export { retardedLayers, type LayerMatrices } from './retarded-layers.js';
export { SurfaceCurrents } from './surface-currents.js';
export { Transfer } from './transfer.js';
