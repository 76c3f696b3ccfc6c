import { bisect, bisectionLevels, withLevels, type Mesh } from '@spinloom/mesh';
import { InputError } from '@spinloom/quantities';
import { layoutOf } from '../bus/layout.js';
import type { SavedState } from '../contract/persistent.js';
import type { Model } from '../contract/plugin.js';
import type { Settings } from '../input/settings.js';
import { buildModel, type Surroundings } from '../model/build-model.js';

/** What is observed of a change of mesh. */
export interface MeshEvent {
  /** The index of the stage, from 0. */
  stage: number;
  /** In s. */
  t: number;
  /** The new mesh. */
  mesh: Mesh;
  /** What it added to the total energy, in J. */
  energy: number;
}

/** The same surroundings with another mesh. Of all that is cached, only initial states outlive a mesh. */
function on(mesh: Mesh, surroundings: Surroundings): Surroundings {
  const cache = new Map([...surroundings.cache].filter(([key]) => key.startsWith('initial.')));
  return { ...surroundings, mesh, cache, cacheBackend: surroundings.backend.scope() };
}

/** Replaces the model by one in its initial state on another mesh. The result releases the old one. */
export function rebuild(
  current: { model: Model; surroundings: Surroundings },
  settings: Settings,
  mesh: Mesh,
): () => void {
  const { model, surroundings } = current;
  current.surroundings = on(mesh, surroundings);
  current.model = buildModel(settings, current.surroundings);
  return () => {
    model.backend.dispose();
    surroundings.cacheBackend?.dispose();
  };
}

/** What a checkpoint needs to know of the mesh. */
export function saveMesh(mesh: Mesh): SavedState {
  return mesh.descent ? { meshLevels: Float64Array.from(bisectionLevels(mesh)) } : {};
}

export function loadMesh({ meshLevels }: SavedState, coarse: Mesh): Mesh | undefined {
  return meshLevels && withLevels(coarse, Uint8Array.from(meshLevels));
}

/** Wires the run once more on a refined mesh, so that what cannot work there is refused before the start. */
export function tryRefinement(
  model: Model,
  surroundings: Surroundings,
  wire: (surroundings: Surroundings) => Model,
): void {
  const marks = new Int8Array(model.mesh.elementCount);
  marks[model.magnet.lattices[0].space.elements[0]] = 1;
  const trial = on(bisect(model.mesh, marks), surroundings);
  let refined: Model;
  try {
    refined = wire(trial);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(
      `On an adapted mesh: ${error.problem}`,
      `${error.remedy} Or keep the mesh fixed.`,
      error.path,
    );
  }
  for (const [name, array] of refined.state) {
    if (layoutOf(array)?.kind !== 'mesh-free' || array.length === model.state.get(name)?.length)
      continue;
    throw new InputError(
      `The state "${name}" is declared with meshFree, but its length depends on the mesh.`,
      'Report it to the author of the plugin, or keep the mesh fixed.',
      ['physics', name.split('.')[0]],
    );
  }
  refined.backend.dispose();
  trial.cacheBackend?.dispose();
}
