import { rowsOfMoments } from './timeline.js';

test('each snapshot finds its row in a relax, a run and a hysteresis, and none in modes', () => {
  const table = [
    { name: 'stage', values: [0, 1, 1, 1, 1, 2, 2, 2, 2, 4, 4, 4] },
    { name: 't', values: [0, 0, 1, 2, 3, 3, 3, 3, 3, 3, 3, 3] },
  ];
  const moments = [
    [0, 0],
    [1, 0],
    [1, 1.6],
    [1, 3],
    [2, 3],
    [2, 3],
    [2, 3],
    [3, 3],
    [4, 3],
  ].map(([stage, t]) => ({ stage, t }));
  expect(rowsOfMoments({ table, moments, strides: [0, 0, 2, 0, 0] })).toEqual([
    0, 1, 3, 4, 5, 7, 8, -1, 11,
  ]);
});
