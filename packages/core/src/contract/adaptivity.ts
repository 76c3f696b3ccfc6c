// The part of the contract that concerns a mesh that changes.
import type { Mesh } from '@spinloom/mesh';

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
