import { decodeFrame, type Frame, type FrameMesh } from '@spinloom/graphics';

export type WholeFrame = Frame & { mesh: FrameMesh };

/** Fetches states from the server. The mesh comes only when it has changed. */
export class Frames {
  private last?: { key: string; names: readonly string[]; frame: WholeFrame };

  /** `source` is the number of a snapshot or `now`; another `version` makes it fetch that again. */
  async load(
    source: string,
    version: number,
    names: readonly string[],
  ): Promise<WholeFrame | undefined> {
    const { last } = this;
    const key = `${source} ${version}`;
    if (last?.key === key && names.every((name) => last.names.includes(name))) return last.frame;
    const query = new URLSearchParams([
      ...names.map((name) => ['field', name]),
      ['mesh', last?.frame.meshId ?? ''],
    ]);
    const response = await fetch(`frames/${source}?${query}`);
    // A live run has no state before its first step.
    if (response.status === 204) return undefined;
    if (!response.ok) throw new Error(await response.text());
    const received = decodeFrame(await response.arrayBuffer());
    const frame = { ...received, mesh: received.mesh ?? last!.frame.mesh };
    this.last = { key, names, frame };
    return frame;
  }
}
