/** Named arrays, as a checkpoint holds them. */
export type SavedState = Record<string, Float64Array>;

/** Something that a checkpoint can hold. `save` may return live arrays; the caller copies them. */
export interface Persistent {
  /** The current state. */
  save(): SavedState;
  /** Goes back to a state that `save` gave. */
  load(state: SavedState): void;
}
