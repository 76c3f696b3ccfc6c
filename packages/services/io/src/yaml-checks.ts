// What the YAML library lets pass: documents that are too costly, and numbers that are ambiguous.
import {
  isAlias,
  isCollection,
  isPair,
  isScalar,
  isSeq,
  Lexer,
  Parser,
  type Node,
  type YAMLMap,
  type YAMLSeq,
} from 'yaml';

const MAX_TOKENS = 400_000;
const MAX_DEPTH = 64;
const MAX_ALIASES = 1000;
const MAX_VALUES = 200_000;

/** Throws the error for a place in the text. */
export type Refuse = (offset: number, problem: string, remedy: string) => never;

/** Comes before the parser, which recurses and needs a kilobyte for each token. */
export function checkSize(text: string, refuse: Refuse): void {
  const parser = new Parser();
  let tokens = 0;
  for (const lexeme of new Lexer().lex(text)) {
    Array.from(parser.next(lexeme));
    if (parser.stack.length > MAX_DEPTH)
      refuse(
        parser.offset,
        `The scenario is nested more than ${MAX_DEPTH} levels deep.`,
        'Check its brackets and indentation.',
      );
    if (++tokens > MAX_TOKENS)
      refuse(
        parser.offset,
        `The scenario has more than ${MAX_TOKENS} words and signs.`,
        'Move long lists of values into a CSV or VTU file.',
      );
  }
}

/** Checks the keys, numbers and aliases of a document, and reads a Unicode minus as a minus. */
export function checkContent(contents: unknown, text: string, refuse: Refuse): void {
  /** How many values each anchor stands for; one that is still open contains itself. */
  const anchors = new Map<string, number>();
  let aliases = 0;
  const expansion = (node: Node, problem: string): never =>
    refuse(
      node.range?.[0] ?? 0,
      `The YAML cannot be expanded: ${problem}.`,
      'Write the values out in place of the aliases.',
    );

  function count(node: unknown): number {
    if (isPair(node)) return count(node.key) + count(node.value);
    if (isAlias(node)) {
      const size = anchors.get(node.source) ?? 1;
      if (++aliases > MAX_ALIASES) expansion(node, `it has more than ${MAX_ALIASES} aliases`);
      return size < Infinity ? size : expansion(node, 'an alias stands inside its own anchor');
    }
    if (!isScalar(node) && !isCollection(node)) return 0;
    if (node.anchor) anchors.set(node.anchor, Infinity);
    let size = 1;
    if (isCollection(node)) {
      if (node.flow) checkCommas(node, text, refuse);
      if (!isSeq(node)) checkKeys(node, refuse);
      for (const item of node.items) size += count(item);
    } else if (typeof node.value === 'string') {
      size += node.value.length >> 6;
      if (node.type === 'PLAIN' && /^[−–]\d+(\.\d*)?$/.test(node.value))
        node.value = -Number(node.value.slice(1));
    }
    if (size > MAX_VALUES)
      expansion(node, `with its aliases it has more than ${MAX_VALUES} values`);
    if (node.anchor) anchors.set(node.anchor, size);
    return size;
  }

  count(contents);
}

/** The library's own check takes a time that is quadratic in the keys. */
function checkKeys({ items }: YAMLMap, refuse: Refuse): void {
  const seen = new Set<string>();
  for (const { key } of items) {
    if (isCollection(key) || isAlias(key))
      refuse(
        key.range?.[0] ?? 0,
        'A list, a map or an alias stands in place of a key.',
        'Check the brackets and colons here.',
      );
    if (!isScalar(key)) continue;
    const name = String(key.value);
    if (seen.has(name))
      refuse(
        key.range?.[0] ?? 0,
        `The key "${name}" is given twice.`,
        'Keep one of the two entries.',
      );
    seen.add(name);
  }
}

/** In [0,5, 1] and {alpha: 0,02} a comma has probably split a number. [1,0,0] is plain enough. */
function checkCommas(node: YAMLMap | YAMLSeq, text: string, refuse: Refuse): void {
  const ends = (item: unknown, side: 'key' | 'value'): number[] => {
    const inner = isPair(item) ? (item[side] ?? item.key) : item;
    return (inner as Node | null)?.range ?? [0, 0];
  };
  const gaps = node.items.slice(1).map((item, i) => {
    const [left, right] = [ends(node.items[i], 'value'), ends(item, 'key')];
    const [before, between, after] = [
      [left[0], left[1]],
      [left[1], right[0]],
      [right[0], right[1]],
    ].map(([from, to]) => text.slice(from, to));
    const split = between === ',' && /^[-+−–]?\d+$/.test(before) && /^\d[^.]*$/.test(after);
    return {
      at: right[0],
      number: `${before},${after}`,
      split,
      spaced: between !== ',',
      bare: isPair(item) && !item.value,
    };
  });
  const spaced = gaps.some((gap) => gap.spaced || gap.number.includes(';'));
  const gap = gaps.find(({ split, bare }) => split && (isSeq(node) ? spaced : bare));
  if (!gap) return;
  refuse(
    gap.at,
    `"${gap.number.slice(0, 40)}" could be one number or two; as two, these brackets hold ${node.items.length} entries.`,
    'Write a point in place of a decimal comma, and a space after each comma between values.',
  );
}
