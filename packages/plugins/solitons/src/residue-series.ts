import { log, over, pole, times, type Complex } from './lambert.js';

const TERMS = 40;
/** The first partial sums are not yet regular enough to average. */
const SKIPPED = 10;

/** What pole p and its conjugate add to S(k, 1, 1): Re[z^(k+1) e^z Log(−z)/(a²(1 + z))], where z e^z = ia. */
export function residueTerm(k: number, a: number, p: number): number {
  const z = pole(a, p);
  let term: Complex = over(log([-z[0], -z[1]]), [1 + z[0], z[1]]);
  for (let power = 0; power < k; power++) term = times(term, z);
  return -term[1] / a;
}

/** The terms alternate and need not fall. Euler's transformation sums them, as repeated means of the partial sums. */
export function residueSeries(k: number, a: number): number {
  let total = 0;
  let sums = Array.from({ length: TERMS }, (_, p) => (total += residueTerm(k, a, p))).slice(
    SKIPPED,
  );
  while (sums.length > 1) sums = sums.slice(1).map((sum, i) => (sum + sums[i]) / 2);
  return sums[0];
}
