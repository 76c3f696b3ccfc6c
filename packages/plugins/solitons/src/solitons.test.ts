import {
  ellipticSolitonExchange,
  estimateSkyrmion,
  precessingSoliton,
  radialIntegral,
} from './index.js';
import { lambertW, pole } from './lambert.js';
import { residueTerm } from './residue-series.js';
import { profileIntegrals } from './trial-function.js';

const S = (k, m, n, a, method?) => radialIntegral({ k, m, n, a, method });
function near(value, expected, tolerance) {
  if (process.env.FIGURES)
    process.stderr.write(
      `${expect.getState().currentTestName}: ${value} for ${expected} (${Math.abs(value / expected - 1).toExponential(1)})\n`,
    );
  expect(Math.abs(value / expected - 1)).toBeLessThan(tolerance);
}
const decades = (from, to) =>
  Array.from({ length: 2 * (to - from) + 1 }, (_, i) =>
    Number(`${i % 2 ? 3 : 1}e${from + (i >> 1)}`),
  );

// From quadrature with 22 digits or more: a, J, I, S(2, 1, 1), S(0, 1, 2).
test.each([
  [1e-6, 1570783.088497, 13.2382980346, 0.9999984292421, 7.85397663399e17],
  [1e-4, 15699.32982946, 8.63343848977, 0.9998431664152, 7.8534817907e11],
  [1e-3, 1564.462672898, 6.333653896463, 0.9984469118974, 784899709.1253],
  [0.01, 153.0219712174, 4.057661462053, 0.9853826370048, 780540.3278781],
  [0.1, 13.74650396927, 1.961459298681, 0.8908607354127, 745.0501610926],
  [1, 1.003196914091, 0.5675994127042, 0.5634174854081, 0.5955894279631],
  [2, 0.4371363554597, 0.3482618079377, 0.4364268081615, 0.06600703528217],
  [10, 0.06155174315131, 0.09552788952818, 0.1953535181944, 3.755675260945e-4],
  [100, 3.83403357209e-3, 0.01187392969586, 0.04216913900745, 2.272926601007e-7],
  [1000, 2.629589799047e-4, 1.30783734689e-3, 6.983884801889e-3, 1.503158110558e-10],
  [1e6, 1.286039193879e-7, 1.442192407407e-6, 1.645074722668e-5, 6.919813769553e-20],
])('reference integrals at a = %s', (a, ...values) => {
  [0, 1, 2].forEach((k) => near(S(k, 1, 1, a), values[k], 1e-10));
  near(S(0, 1, 2, a), values[3], 1e-10);
  near(S(0, 1, 1, a, 'residues'), values[0], 1e-10);
});

test.each([
  [0.01, 2.8999904261e-4, 3.3789871705e-4, 0.019569497409, 0.49282283184, 0.0099014738436],
  [0.1, 0.010076358363, 0.013725033006, 0.16978207815, 0.44948412136, 0.091276527161],
  [1, 0.13175364407, 0.25239493634, 0.94303495628, 0.31978766425, 0.56714329041],
  [10, 0.57800886437, 1.746385908, 2.7731964566, 0.18757615682, 1.7455280027],
  [100, 1.3179357066, 6.0301676924, 5.3331249073, 0.11658905473, 3.3856301403],
])('reference P, N, M, G, W at a = %s', (a, ...values) => {
  const { P, N, M } = profileIntegrals(a);
  [P[0], N[0], M[0], a * a * S(1, 2, 2, a), lambertW(a)].forEach((value, i) =>
    near(value, values[i], 1e-10),
  );
});

test('the exact laws hold over the whole range of a', () => {
  for (const a of [1e-30, 1e-20, ...decades(-12, 12), 1e30, 1e60]) {
    near(S(0, 1, 1, a) + S(1, 1, 1, a), Math.PI / (2 * a), 1e-12);
    near(a * a * (S(1, 2, 2, a) + S(2, 2, 2, a)), 0.5, 1e-12);
    for (const [k, m] of [
      [0, 1],
      [1, 0],
      [2, 1],
      [0, -1],
    ])
      near(S(k + 2, m + 2, 2, a) + a * a * S(k, m, 2, a), S(k, m, 1, a), 1e-12);
  }
});

test('the derivative by a is an integral of the next order', () => {
  for (const a of [0.01, 1, 100]) {
    const difference = (h) => (S(1, 0, 1, a * (1 + h)) - S(1, 0, 1, a * (1 - h))) / (2 * a * h);
    near(
      (64 * difference(2e-3) - 20 * difference(4e-3) + difference(8e-3)) / 45,
      -2 * a * S(1, 0, 2, a),
      1e-11,
    );
  }
});

test('the first poles and their terms', () => {
  [0.374699020737, 0.576412723031, -1.089648913878, -2.766362603274].forEach((x, i) =>
    near(pole(1, i >> 1)[i & 1], x, 1e-11),
  );
  [1.23119916, -0.3794882, 0.2715103, -0.22086358].forEach((term, p) =>
    near(residueTerm(0, 1, p), term, 1e-7),
  );
});

test.each([
  ['residues', 0, decades(-9, 11), 1e-10],
  ['residues', 1, decades(-4, 11), 1e-10],
  ['residues', 2, decades(-1, 11), 1e-10],
  ['small-a', 0, [1e-9, 1e-6, 6e-4], 1e-6],
  ['small-a', 1, [1e-9, 1e-6, 6e-4], 3e-4],
  ['lambert', 0, [0.145, 21.8, ...decades(-9, 20)], 0.075],
  ['lambert', 1, [0.7, ...decades(0, 20)], 0.075],
])('%s holds its accuracy for k = %s over its range', (method, k, range, tolerance) => {
  for (const a of range) near(S(k, 1, 1, a, method), S(k, 1, 1, a), tolerance);
});

test("the errors of Zhmudsky's table 2, and Kovalenko's approximate values", () => {
  for (const [a, low, high] of [
    [1e-6, 3.68e-7, 4.35e-8],
    [1e-4, 3.68e-5, 4.36e-6],
    [6e-4, 2.21e-4, 2.62e-5],
  ]) {
    near(1 - S(0, 1, 1, a, 'small-a-33') / S(0, 1, 1, a), low, 5e-3);
    near(S(0, 1, 1, a, 'small-a-34') / S(0, 1, 1, a) - 1, high, 5e-3);
  }
  for (const [a, value] of [
    [1e-2, 1.5553956178],
    [1, 1.0023310162],
    [10, 0.57212904958],
    [1e3, 0.25134338355],
    [1e11, 6.762767583e-2],
  ])
    near(a * S(0, 1, 1, a, 'lambert'), value, 1e-9);
});

test.each([
  [0, 0, 1, 1, 'residues', /does not hold for S\(0, 0, 1\)/],
  [0, 1, 2, 1, 'residues', /does not hold/],
  [2, 1, 1, 1e-6, 'residues', /only from a = 0.1/],
  [0, 1, 1, 0.01, 'small-a', /to 0.0006/],
  [1, 1, 1, 0.1, 'lambert', /only from/],
  [0, 2, 1, 1, 'quadrature', /m < 2n/],
  [0, 1, 1, -1, 'quadrature', /^a: /],
  [0, 1, 4, 1e90, 'quadrature', /range of doubles/],
])('refuses S(%s, %s, %s; %s) by %s', (k, m, n, a, method, message) =>
  expect(() => S(k, m, n, a, method)).toThrow(message),
);

test('elliptic and precessing solitons', () => {
  near(ellipticSolitonExchange({ a: 1, C1: 0.2, C2: 0.1 }), 29.192372, 3e-8);
  near(ellipticSolitonExchange({ a: 1, C1: 0, C2: 0 }), 28.444071, 3e-8);
  for (const [reversed, a, energy, frequency] of [
    [10, 0.5811, 1.537881, 0.5753],
    [50, 9.156, 2.89444, 0.3368],
  ]) {
    const found = precessingSoliton({ reversed });
    near(found.a, a, 2e-4);
    near(found.energy, energy, 1e-6);
    near(found.frequency, frequency, 2e-4);
  }
  for (const reversed of [1e-6, 1e5])
    expect(precessingSoliton({ reversed }).frequency).toBeLessThan(1);
});

describe('the skyrmion', () => {
  const reduced = (kappa, more = {}) =>
    estimateSkyrmion({
      A: 1,
      K: 1,
      D: (4 * kappa) / Math.PI,
      thickness: 1 / (8 * Math.PI),
      ...more,
    });

  test.each([
    [0.3, 0.06696, 1.97759, 0.12434, 0.983281],
    [0.5, 0.26566, 1.74274, 0.37364, 0.929393],
    [0.7, 1.05402, 1.57361, 0.92274, 0.796583],
    [0.9, 10.298, 1.3701, 2.41721, 0.486023],
  ])('at κ = %s', (kappa, a, tail, radius, energy) => {
    const found = reduced(kappa);
    near(found.a, a, 1e-4);
    near(found.tail, tail, 1e-5);
    near(found.radius, radius, 5e-5);
    near(found.energy, energy, 2e-6);
  });

  test('has the moment that the slope of its energy in a field says', () => {
    const at = (B) => reduced(0.7, { Ms: 1, field: `${B} T` });
    for (const B of [-0.05, 0.3]) {
      const { a, tail } = at(B);
      near(
        (at(B + 1e-5).energy - at(B - 1e-5).energy) / 2e-5,
        (tail ** 2 * a * a * S(1, 0, 1, a)) / 2,
        1e-6,
      );
    }
  });

  test.each([
    [1.01, {}, /grows beyond/],
    [0, {}, /without DMI/],
    [0.5, { K: -1 }, /along its normal/],
    [0.9, { Ms: 1, field: '-0.5 T' }, /field along the core/],
  ])('does not exist at κ = %s with %j', (kappa, more, reason) =>
    expect(reduced(kappa, more)).toMatchObject({
      exists: false,
      reason: expect.stringMatching(reason),
    }),
  );
});
