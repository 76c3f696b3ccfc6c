/** A mesh or another input file that cannot be used, with what to do about it. */
export class MeshError extends Error {
  /** The name of the class. */
  override readonly name = 'MeshError';

  constructor(
    message: string,
    /** What to do about it. */
    readonly remedy: string,
    /** In the file, counted from 1. */
    readonly line?: number,
  ) {
    super(message);
  }
}
