// Ties the snapshots to the rows of the table.
import { rowsByStage, type ResultMessage } from '@spinloom/graphics';

/** The row that each snapshot belongs to; −1 if its stage has none. */
export function rowsOfMoments({
  table,
  moments,
}: Pick<ResultMessage, 'table' | 'moments'>): number[] {
  const t = table.find(({ name }) => name === 't')?.values ?? [];
  const stages = rowsByStage(table);
  const counts = new Map<number, number>();
  const ranks = moments.map(
    ({ stage }) => counts.set(stage, (counts.get(stage) ?? 0) + 1).get(stage)! - 1,
  );
  return moments.map(({ stage, t: time }, i) => {
    const rows = stages.get(stage);
    if (!rows) return -1;
    // Where time stands still, snapshots are spread evenly over the rows, the last on the last.
    if (t[rows[0]] === t[rows.at(-1)!]) {
      const count = counts.get(stage)!;
      return rows[Math.round((rows.length - 1) * (count > 1 ? ranks[i] / (count - 1) : 1))];
    }
    let [low, high] = [0, rows.length - 1];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (t[rows[middle]] <= time) low = middle;
      else high = middle;
    }
    return rows[time - t[rows[low]] <= t[rows[high]] - time ? low : high];
  });
}
