import { NormalField, threefry } from './random.js';

test.each([
  [0, [0x9c6ca96a, 0xe17eae66, 0xfc10ecd4, 0x5256a7d8]],
  [0xffffffff, [0x2a881696, 0x57012287, 0xf6c7446e, 0xa16a6732]],
])("Threefry gives Random123's known answer for words of %d", (word, expected) => {
  const [input, out] = [new Uint32Array(4).fill(word), new Uint32Array(4)];
  threefry(input, input, out);
  expect([...out]).toEqual(expected);
});

test('the numbers are normal, and independent in place, time and seed', () => {
  const count = 50_001;
  const [x, later, other] = [
    [1, 1e-9],
    [1, 1e-9 * (1 + Number.EPSILON)],
    [2 ** 32 + 1, 1e-9],
  ].map(([seed, t]) => {
    const values = new Float64Array(count);
    new NormalField(seed).fill(t, values);
    return values;
  });
  /** Each of these has the mean 0 and the variance 1. */
  const statistics: ((value: number, i: number) => number)[] = [
    (value) => value,
    (value) => (value ** 2 - 1) / Math.SQRT2,
    (value) => (value ** 4 - 3) / Math.sqrt(96),
    ...[1, 2, 3, 4].map((lag) => (value: number, i: number) => value * x[(i + lag) % count]),
    ...[later, other].map((y) => (value: number, i: number) => value * y[i]),
  ];
  for (const statistic of statistics) {
    const sum = x.reduce((total, value, i) => total + statistic(value, i), 0);
    expect(Math.abs(sum)).toBeLessThan(4 * Math.sqrt(count));
  }
});
