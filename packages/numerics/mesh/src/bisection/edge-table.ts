/** A number for some edges, found by their two ends and a further small integer. */
export class EdgeTable {
  /** For each lower end, a linked list of entries: higher end, tag, value, next. */
  private readonly head: number[] = [];
  private readonly entries: number[] = [];

  /** −1 if there is none. `tag` changes sign with the direction of the edge. */
  get(p: number, q: number, tag = 0): number {
    if (p > q || (p === q && tag < 0)) return this.get(q, p, -tag);
    const { entries } = this;
    for (let i = this.head[p] ?? -1; i >= 0; i = entries[i + 3])
      if (entries[i] === q && entries[i + 1] === tag) return entries[i + 2];
    return -1;
  }

  set(p: number, q: number, tag: number, value: number): number {
    if (p > q || (p === q && tag < 0)) return this.set(q, p, -tag, value);
    while (this.head.length <= p) this.head.push(-1);
    this.head[p] = this.entries.push(q, tag, value, this.head[p]) - 4;
    return value;
  }
}
