// The bounds of each operation that a formula can hold. Those of the derivatives may be generous,
// but they stay finite where the function is smooth, and fall off where it does.
import { FUNCTIONS, type Tree } from './formula-tree.js';
import {
  add,
  bounds,
  chain,
  either,
  largest,
  leaping,
  multiply,
  negate,
  smallest,
  type Bounds,
} from './bounds.js';

type Rule = (...operands: Bounds[]) => Bounds;

const exactly = (value: number): Bounds => bounds(value, value);
const ZERO = exactly(0);
const TURN = 2 * Math.PI;

/** A function that rises or falls throughout its domain. `limits` bounds |g′| and |g″|. */
function monotone(
  name: string,
  limits: (a: Bounds) => [number, number],
  [from, to] = [-Infinity, Infinity],
): Rule {
  const g = FUNCTIONS.get(name)!;
  // Outside the domain the value is NaN, which the drive reports when it meets one.
  const inside = (x: number): number => Math.min(to, Math.max(from, x));
  return (a) => {
    const part = { ...a, low: inside(a.low), high: inside(a.high) };
    return chain(a, g(part.low), g(part.high), ...limits(part));
  };
}

/** sin or cos, with a crest at `crest`. */
const wave =
  (g: (x: number) => number, crest: number): Rule =>
  (a) => {
    const holds = (x: number): boolean => x + TURN * Math.ceil((a.low - x) / TURN) <= a.high;
    const low = holds(crest + Math.PI) ? -1 : Math.min(g(a.low), g(a.high));
    const high = holds(crest) ? 1 : Math.max(g(a.low), g(a.high));
    return a.high - a.low < TURN ? chain(a, low, high, 1, 1) : chain(a, -1, 1, 1, 1);
  };

const stairs =
  (name: string): Rule =>
  (a) =>
    leaping(FUNCTIONS.get(name)!(a.low), FUNCTIONS.get(name)!(a.high), a);

const logarithm = (name: string): Rule =>
  monotone(name, ({ low }) => [1.5 / low, 1.5 / low ** 2], [0, Infinity]);

const arc = (name: string, power: number): Rule =>
  monotone(
    name,
    (a) => {
      const room = 1 - largest(a) ** 2;
      return [room ** -power, 2 * room ** -(power + 1)];
    },
    [-1, 1],
  );

/** a^p for a fixed p. */
function fixedPower(a: Bounds, p: number): Bounds {
  if (p === 0 || p === 1) return p === 0 ? exactly(1) : a;
  const part = Number.isInteger(p) ? a : bounds(Math.max(0, a.low), Math.max(0, a.high));
  const [near, far] = [smallest(part), largest(part)];
  if (p < 0 && near === 0) return leaping(p % 2 === 0 ? 0 : -Infinity, Infinity, a);
  const size = (q: number): number => Math.max(near ** q, far ** q);
  const [from, to] = p % 2 === 0 ? [near, far] : [part.low, part.high];
  const first = Math.abs(p) * size(p - 1);
  return chain(a, from ** p, to ** p, first, Math.abs(p * (p - 1)) * size(p - 2));
}

function power(a: Bounds, b: Bounds): Bounds {
  if (b.low === b.high) return fixedPower(a, b.low);
  if (a.low >= 0) return RULES.exp(multiply(b, RULES.log(a)));
  // As in (−1)^floor(t/T).
  const most = largest(power(RULES.abs(a), b));
  return leaping(-most, most, a, b);
}

function divide(a: Bounds, b: Bounds): Bounds {
  const product = multiply(a, fixedPower(b, -1));
  if (smallest(b) === 0) return product;
  // Rounded as the formula itself is, so that a comparison switches at the same time in both.
  const corners = [a.low / b.low, a.low / b.high, a.high / b.low, a.high / b.high];
  const { change, slope, bend, jumps } = product;
  return bounds(Math.min(...corners), Math.max(...corners), change, slope, bend, jumps);
}

function greater(a: Bounds, b: Bounds): Bounds {
  if (a.low >= b.high) return a;
  if (b.low >= a.high) return b;
  const { high, change, slope, jumps } = either(a, b);
  return bounds(Math.max(a.low, b.low), high, change, slope, Infinity, jumps);
}

/** 1 or 0, from whether it is certain to hold and whether it can. */
const truth = (must: boolean, can: boolean, ...causes: Bounds[]): Bounds =>
  leaping(Number(must), Number(can), ...causes);
const equal: Rule = (a, b) =>
  truth(a.low === b.high && a.high === b.low, a.low <= b.high && b.low <= a.high, a, b);
const not: Rule = (a) => equal(a, ZERO);
const holds: Rule = (a) => not(not(a));

function angle(y: Bounds, x: Bounds): Bounds {
  const shifted = (a: Bounds, shift: number): Bounds => add(a, exactly(shift));
  if (x.low > 0) return RULES.atan(divide(y, x));
  if (smallest(y) > 0)
    return shifted(negate(RULES.atan(divide(x, y))), (Math.sign(y.low) * Math.PI) / 2);
  if (x.high < 0 && y.low >= 0) return shifted(RULES.atan(divide(y, x)), Math.PI);
  return leaping(-Math.PI, Math.PI, x, y);
}

function sinc(a: Bounds): Bounds {
  const envelope = 1 / smallest(a);
  const [size, first] = [Math.min(1, envelope), Math.min(0.44, 1.1 * envelope)];
  const middle = FUNCTIONS.get('sinc')!((a.low + a.high) / 2) || 0;
  const reach = (first * (a.high - a.low)) / 2;
  const [low, high] = [Math.max(-size, middle - reach), Math.min(size, middle + reach)];
  return chain(a, low, high, first, Math.min(1 / 3, 1.2 * envelope));
}

const RULES: Record<string, Rule> = {
  negate,
  '+': add,
  '-': (a, b) => add(a, negate(b)),
  '*': multiply,
  '/': divide,
  '^': power,
  pow: power,
  '<': (a, b) => truth(a.high < b.low, a.low < b.high, a, b),
  '<=': (a, b) => truth(a.high <= b.low, a.low <= b.high, a, b),
  '>': (a, b) => RULES['<'](b, a),
  '>=': (a, b) => RULES['<='](b, a),
  '==': equal,
  '!=': (a, b) => not(equal(a, b)),
  '&&': (a, b) => multiply(holds(a), holds(b)),
  '||': (a, b) => not(multiply(not(a), not(b))),
  '?'(test, yes, no) {
    const chosen = holds(test);
    if (chosen.low === chosen.high) return chosen.low ? yes : no;
    const both = either(yes, no);
    return chosen.change > 0 ? leaping(both.low, both.high, chosen) : both;
  },
  ...Object.fromEntries(['step', 'sign', 'floor', 'ceil', 'round'].map((f) => [f, stairs(f)])),
  ...Object.fromEntries(['log', 'ln', 'log2', 'log10'].map((f) => [f, logarithm(f)])),
  mod(a, b) {
    const turns = RULES.floor(divide(a, b));
    if (turns.low === turns.high) return add(a, negate(multiply(b, turns)));
    return leaping(Math.min(0, b.low), Math.max(0, b.high), a, b);
  },
  abs: (a) => ({ ...greater(a, negate(a)), low: smallest(a) }),
  max: (...all) => all.reduce(greater),
  min: (...all) => negate(all.map(negate).reduce(greater)),
  hypot: (...all) => fixedPower(all.map((a) => fixedPower(a, 2)).reduce(add), 0.5),
  sqrt: (a) => fixedPower(a, 0.5),
  cbrt: monotone('cbrt', (a) => [smallest(a) ** (-2 / 3), smallest(a) ** (-5 / 3)]),
  exp: monotone('exp', ({ high }) => [Math.exp(high), Math.exp(high)]),
  sin: wave(Math.sin, Math.PI / 2),
  cos: wave(Math.cos, 0),
  tan: (a) => divide(RULES.sin(a), RULES.cos(a)),
  sinc,
  asin: arc('asin', 0.5),
  acos: arc('acos', 0.5),
  atanh: arc('atanh', 1),
  atan: monotone('atan', (a) => [1 / (1 + smallest(a) ** 2), 2 / (1 + smallest(a) ** 2) ** 1.5]),
  atan2: angle,
  sinh: monotone('sinh', (a) => [Math.cosh(largest(a)), Math.sinh(largest(a))]),
  cosh(a) {
    const most = Math.cosh(largest(a));
    return chain(a, Math.cosh(smallest(a)), most, most, most);
  },
  sech(a) {
    const most = 1 / Math.cosh(smallest(a));
    return chain(a, 1 / Math.cosh(largest(a)), most, most, most);
  },
  tanh: monotone('tanh', (a) => [Math.cosh(smallest(a)) ** -2, 2 * Math.cosh(smallest(a)) ** -2]),
  asinh: monotone('asinh', (a) => [1 / Math.hypot(1, smallest(a)), 1 / (1 + smallest(a) ** 2)]),
  acosh: monotone('acosh', ({ low }) => [(low ** 2 - 1) ** -0.5, low * (low ** 2 - 1) ** -1.5], [
    1,
    Infinity,
  ]),
};

/** The bounds of a formula, from those of its inputs. */
export function boundsOf({ op, operands, value }: Tree, inputs: readonly Bounds[]): Bounds {
  if (op === 'number') return exactly(value);
  if (op === 'input') return inputs[value];
  return RULES[op](...operands.map((operand) => boundsOf(operand, inputs)));
}

/** The input t between two times. */
export function during(from: number, to: number): Bounds {
  return bounds(from, to, to - from, 1);
}
