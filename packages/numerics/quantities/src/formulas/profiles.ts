import { literal, operation, substitute, TIME, type Tree } from './formula-tree.js';

const MOST = 16;

/**
 * The shapes in space that a formula is made of: g and h for f(t) g(x) + e(t) h(x), whenever they are
 * switched on. What cannot be taken apart so, such as a travelling wave, is looked at at the given times.
 */
export function profilesOf(tree: Tree, times: readonly number[]): Tree[] {
  const ONE = literal(1);
  const product = (op: string, left: Tree[], right: Tree[]): Tree[] =>
    left.flatMap((a) => right.map((b) => operation(op, a, b))).slice(0, MOST);
  const terms = (part: Tree): Tree[] => {
    if (!part.inSpace) return [ONE];
    if (!part.inTime) return [part];
    const [a, b, c] = part.operands;
    switch (part.op) {
      case 'negate':
        return terms(a);
      case '+':
      case '-':
      case '||':
        return [...terms(a), ...terms(b)];
      case '*':
      case '&&':
        return product(part.op, terms(a), terms(b));
      case '?':
        return [...product('*', terms(a), terms(b)), ...terms(c)];
    }
    if (part.op === '/' && !(b.inSpace && b.inTime)) return product('/', terms(a), terms(b));
    return times.map((t) =>
      substitute(part, ({ op, value }) =>
        op === 'input' && value === TIME ? literal(t) : undefined,
      ),
    );
  };
  return terms(tree)
    .filter(({ inSpace }) => inSpace)
    .slice(0, MOST);
}
