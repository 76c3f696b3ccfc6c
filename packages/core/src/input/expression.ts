// A parser of our own, because JavaScript's grammar misreads -x^2 and a + x^2. The result is a
// tree of closures over the tables below: no text is ever run as code.
import { MU0 } from '../constants.js';
import { InputError, suggest } from '../errors.js';

/** A function of [x, y, z, t], in metres and seconds. */
export type Formula = (place: Float64Array) => number;

/** A formula in x, y, z and t. */
export interface Expression {
  /** Its value at [x, y, z, t], in metres and seconds. */
  evaluate: Formula;
  /** Whether it depends on x, y or z. */
  variesInSpace: boolean;
  /** Whether it depends on t. */
  variesInTime: boolean;
}

const MAX_LENGTH = 4000;
const MAX_DEPTH = 100;
const VARIABLES = ['x', 'y', 'z', 't'];
const CONSTANTS = new Map(Object.entries({ pi: Math.PI, e: Math.E, mu0: MU0 }));
const FROM_MATH =
  'sin cos tan asin acos atan atan2 sinh cosh tanh asinh acosh atanh exp log log10 log2 sqrt cbrt pow abs sign floor ceil round min max hypot';
const FUNCTIONS = new Map<string, (...values: number[]) => number>([
  ...FROM_MATH.split(' ').map((name) => [name, Math[name as 'max']] as const),
  ['ln', Math.log],
  ['sech', (x) => 1 / Math.cosh(x)],
  ['sinc', (x) => (x === 0 ? 1 : Math.sin(x) / x)],
  ['step', (x) => Number(x >= 0) + 0 * x],
  ['mod', (x, y) => x - y * Math.floor(x / y)],
]);
const VARIADIC = ['min', 'max', 'hypot'];

/** A comparison gives 1 or 0, and passes NaN on. */
const compare =
  (test: (a: number, b: number) => boolean) =>
  (f: Formula, g: Formula): Formula =>
  (p) => {
    const a = f(p),
      b = g(p);
    return Number.isNaN(a) || Number.isNaN(b) ? NaN : Number(test(a, b));
  };

const UNARY = 6;
const BINARY = new Map<string, [number, (f: Formula, g: Formula) => Formula]>(
  Object.entries({
    '||': [1, compare((a, b) => a !== 0 || b !== 0)],
    '&&': [2, compare((a, b) => a !== 0 && b !== 0)],
    '<': [3, compare((a, b) => a < b)],
    '<=': [3, compare((a, b) => a <= b)],
    '>': [3, compare((a, b) => a > b)],
    '>=': [3, compare((a, b) => a >= b)],
    '==': [3, compare((a, b) => a === b)],
    '!=': [3, compare((a, b) => a !== b)],
    '+': [4, (f, g) => (p) => f(p) + g(p)],
    '-': [4, (f, g) => (p) => f(p) - g(p)],
    '*': [5, (f, g) => (p) => f(p) * g(p)],
    '/': [5, (f, g) => (p) => f(p) / g(p)],
    '^': [7, (f, g) => (p) => f(p) ** g(p)],
  }),
);

/** Compiles a formula in x, y, z and t. Powers are `^` or `**`; `c ? a : b` chooses. */
export function parseExpression(text: string): Expression {
  if (text.length > MAX_LENGTH)
    throw new InputError(`The expression is longer than ${MAX_LENGTH} characters.`, 'Shorten it.');
  const parser = new Parser(text);
  const evaluate = parser.whole();
  return {
    evaluate,
    variesInSpace: ['x', 'y', 'z'].some((name) => parser.used.has(name)),
    variesInTime: parser.used.has('t'),
  };
}

class Parser {
  readonly used = new Set<string>();
  private readonly tokens: string[];
  private depth = 0;

  constructor(private readonly text: string) {
    const plain = text.replaceAll('−', '-').replaceAll('**', '^');
    this.tokens =
      plain.match(
        /(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|[\p{L}_$][\p{L}\d_$]*|[<>=!]=|&&|\|\||\S/gu,
      ) ?? [];
  }

  whole(): Formula {
    const formula = this.conditional();
    if (this.tokens.length > 0) throw this.unexpected('an operator, such as * for a product,');
    return formula;
  }

  private conditional(): Formula {
    const test = this.binary(1);
    if (!this.take('?')) return test;
    const yes = this.conditional();
    this.expect(':');
    const no = this.conditional();
    return (p) => {
      const value = test(p);
      return value ? yes(p) : value === 0 ? no(p) : NaN;
    };
  }

  private binary(lowest: number): Formula {
    if (++this.depth > MAX_DEPTH)
      throw new InputError('The expression is nested too deeply.', 'Simplify it.');
    let left = this.operand();
    for (let compared = false; (BINARY.get(this.tokens[0])?.[0] ?? 0) >= lowest;) {
      const operator = this.tokens.shift()!;
      const [level, join] = BINARY.get(operator)!;
      if (level === 3 && compared)
        throw new InputError(`"${this.text}" chains two comparisons.`, 'Write a < x && x < b.');
      compared = level === 3;
      left = join(left, this.binary(operator === '^' ? level : level + 1));
    }
    this.depth--;
    return left;
  }

  private operand(): Formula {
    if (this.take('+')) return this.binary(UNARY);
    if (this.take('-')) {
      const f = this.binary(UNARY);
      return (p) => -f(p);
    }
    if (this.take('(')) {
      const inner = this.conditional();
      this.expect(')');
      return inner;
    }
    if (!/^(\.?\d|[\p{L}_$])/u.test(this.tokens[0] ?? ''))
      throw this.unexpected('a number, a name or (');
    const name = this.tokens.shift()!;
    const constant = /^[\d.]/.test(name) ? Number(name) : CONSTANTS.get(name);
    if (constant !== undefined) return () => constant;
    if (FUNCTIONS.has(name)) return this.call(name);
    const slot = VARIABLES.indexOf(name);
    if (slot < 0) {
      const known = [...VARIABLES, ...CONSTANTS.keys(), ...FUNCTIONS.keys()];
      throw new InputError(
        `The expression names "${name}", which is not a variable, constant or function of mathematics.`,
        suggest(name, known),
      );
    }
    this.used.add(name);
    return (p) => p[slot];
  }

  private call(name: string): Formula {
    const apply = FUNCTIONS.get(name)!;
    const operands: Formula[] = [];
    this.expect('(');
    do operands.push(this.conditional());
    while (this.take(','));
    this.expect(')');
    if (operands.length !== apply.length && !VARIADIC.includes(name)) {
      throw new InputError(
        `${name}() is given ${operands.length} argument(s).`,
        `It takes ${apply.length}.`,
      );
    }
    const [f] = operands;
    return operands.length === 1 ? (p) => apply(f(p)) : (p) => apply(...operands.map((g) => g(p)));
  }

  private take(token: string): boolean {
    return this.tokens[0] === token && this.tokens.shift() === token;
  }

  private expect(token: string): void {
    if (!this.take(token)) throw this.unexpected(token);
  }

  private unexpected(wanted: string): InputError {
    const found =
      this.tokens.length > 0 ? `has an unexpected "${this.tokens[0]}"` : 'ends too early';
    return new InputError(`The expression "${this.text}" ${found}.`, `Put ${wanted} there.`);
  }
}
