// The part of the bus that concerns a mesh that changes.
import type { Mesh } from '@spinloom/mesh';
import type { Model } from '../model/model.js';

/** The model has been built anew on another mesh. */
export interface MeshChange {
  /** The mesh before. */
  readonly from: Mesh;
  /** The mesh now. */
  readonly to: Mesh;
  /** Moves values between two arrays that are declared alike, one on each mesh. */
  move(source: Float64Array, target: Float64Array): void;
}

/** An estimate of the error that the mesh causes in the current state. */
export interface Indicator {
  /** What it judges, such as a field. */
  name: string;
  /** Adds each tetrahedron's share of the squared relative error. It should fall as h². */
  add(squares: Float64Array): void;
}

/** The initial state is set, a time step has been tried, the search for an equilibrium has moved m, or it is over. */
export type Occasion = 'start' | 'step' | 'iteration' | 'equilibrium';

/** Decides on the mesh. At most one plugin contributes it. */
export interface MeshControl {
  /** As a subsystem's. */
  state: Record<string, Float64Array>;
  /** The relative error that the user allows. */
  readonly tolerance: number;
  /** The sum of the model's indicators on each tetrahedron. */
  estimate(model: Model): Float64Array;
  /** `bisect` within the user's limits; nothing if the mesh would be too large. */
  adapt(marks: ArrayLike<number>): Mesh | undefined;
  /** A mesh from `bisect`, or nothing to keep this one. At the start and in an equilibrium it is asked until it keeps it. */
  propose(model: Model, occasion: Occasion): Mesh | undefined;
}
