import { addEach, dotAndAddEach, dotEach } from './dense';
import { at, clear, index } from './memory';

export function applyBlocks(
  begin: i32,
  end: i32,
  groupStart: usize,
  blocks: usize,
  data: usize,
  n: i32,
  x: usize,
  partial: usize,
  maxRank: i32,
  work: usize,
): void {
  for (let group = begin; group < end; group++) {
    const y = at(partial, group * n);
    const c = at(work, 2 * group * maxRank);
    clear(y, n);
    for (let b = 6 * index(groupStart, group); b < 6 * index(groupStart, group + 1); b += 6) {
      const row = index(blocks, b),
        rows = index(blocks, b + 1);
      const column = index(blocks, b + 2),
        columns = index(blocks, b + 3);
      const rank = index(blocks, b + 4);
      const u = data + ((<usize>index(blocks, b + 5)) << 2);
      if (rank < 0) {
        if (row == column) addEach<f32>(u, rows, rows, columns, at(x, column), at(y, row));
        else
          dotAndAddEach<f32>(
            u,
            rows,
            columns,
            at(x, row),
            at(y, column),
            at(x, column),
            at(y, row),
          );
      } else {
        const w = u + ((<usize>(rows * rank)) << 2);
        clear(c, 2 * rank);
        dotEach<f32>(u, rows, rows, rank, at(x, row), c);
        dotAndAddEach<f32>(w, columns, rank, at(x, column), at(c, rank), c, at(y, column));
        addEach<f32>(u, rows, rows, rank, at(c, rank), at(y, row));
      }
    }
  }
}
