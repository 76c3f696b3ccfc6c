// Ties the snapshots to the rows of the table.
import { rowsByStage, type ResultMessage } from '@spinloom/graphics';

/** The row that each snapshot belongs to; −1 if its stage has none. */
export function rowsOfMoments({
  table,
  moments,
  strides,
}: Pick<ResultMessage, 'table' | 'moments' | 'strides'>): number[] {
  const t = table.find(({ name }) => name === 't')?.values ?? [];
  const stages = rowsByStage(table);
  const counts = new Map<number, number>();
  return moments.map(({ stage, t: time }) => {
    const rank = counts.get(stage) ?? 0;
    counts.set(stage, rank + 1);
    const rows = stages.get(stage);
    if (!rows) return -1;
    let [low, high] = [0, rows.length - 1];
    if (strides[stage] > 0) return rows[Math.min(rank * strides[stage], high)];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (t[rows[middle]] <= time) low = middle;
      else high = middle;
    }
    return rows[Math.abs(time - t[rows[low]]) < Math.abs(t[rows[high]] - time) ? low : high];
  });
}
