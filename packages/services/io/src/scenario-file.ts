import { InputError, type Path } from '@spinloom/core';
import {
  isAlias,
  isMap,
  isNode,
  isScalar,
  isSeq,
  LineCounter,
  parseDocument,
  type Document,
} from 'yaml';
import { decodeText, readInputFile } from './input-file.js';
import { MAX_BYTES } from './limits.js';
import { checkContent, checkSize, type Refuse } from './yaml-checks.js';

const REMEDIES: Record<string, string> = {
  TAB_AS_INDENT: 'Indent with spaces.',
  MULTIPLE_DOCS: 'Keep one scenario in a file.',
};

/** A scenario copied from a page may still stand in its code fence. The lines stay, as a title's does. */
function withoutFence(text: string): string {
  const opening = /^(\s*)```\w*/.exec(text);
  const body = text.trimEnd();
  if (!opening || !body.endsWith('\n```')) return text;
  return opening[1] + body.slice(opening[0].length, -3);
}

/** A first line of plain words above the first key is a title. Its line stays, so that lines count as before. */
function withoutTitle(text: string): string {
  const [head = '', title = ''] =
    /^\n*([\p{L}\d][^:={[\n]*)(?=\n+(?:#.*\n+)*(?:\w+:|---|\{))/u.exec(text.slice(0, 4096)) ?? [];
  // A key that has lost its colon is no title.
  if (/^(version|mesh|materials|initial|physics|plugins|probes|solver|stages)\b/.test(title))
    return text;
  return head.replace(title, '') + text.slice(head.length);
}

function readYaml(
  text: string,
  file: string,
): { document: Document; lines: LineCounter; value: unknown } {
  const refuse: Refuse = (offset, problem, remedy) => {
    const line = text.slice(0, offset).split('\n').length;
    throw new InputError(problem, remedy, [], { file, line });
  };
  checkSize(text, refuse);
  const lines = new LineCounter();
  const document = parseDocument(text, {
    lineCounter: lines,
    prettyErrors: false,
    merge: true,
    uniqueKeys: false,
  });
  const [fault] = [...document.errors, ...document.warnings];
  if (fault) {
    const remedy =
      REMEDIES[fault.code] ??
      'Check the indentation, brackets and quotes on this line and the one before.';
    refuse(fault.pos[0], `This is not valid YAML: ${fault.message}.`, remedy);
  }
  checkContent(document.contents, text, refuse);
  try {
    return { document, lines, value: document.toJS({ maxAliasCount: -1 }) };
  } catch (error) {
    throw new InputError(
      `The YAML cannot be expanded: ${(error as Error).message.split('\n')[0]}.`,
      'Write the values out in place of the aliases.',
      [],
      { file },
    );
  }
}

/** A scenario in YAML or JSON, which can tell the line of each key. */
export class ScenarioFile {
  readonly scenario: unknown;
  private readonly document: Document;
  private readonly lines: LineCounter;

  constructor(readonly file: string) {
    const { document, lines, value } = readYaml(
      withoutTitle(withoutFence(decodeText(readInputFile(file, MAX_BYTES.scenario)))),
      file,
    );
    this.scenario = value;
    this.document = document;
    this.lines = lines;
  }

  /** The error with this file and the line of its key, or of the nearest key above a missing one. */
  locate(error: InputError): InputError {
    return error.at(error.path, {
      file: this.file,
      line: this.lines.linePos(this.offsetOf(error.path)).line,
    });
  }

  private offsetOf(path: Path): number {
    let node: unknown = this.document.contents;
    let offset = isNode(node) ? (node.range?.[0] ?? 0) : 0;
    for (const step of path) {
      if (isAlias(node)) node = node.resolve(this.document);
      const pair = isMap(node)
        ? node.items.find(({ key }) => isScalar(key) && String(key.value) === String(step))
        : undefined;
      const marker = isSeq(node) ? node.items[Number(step)] : pair?.key;
      if (!isNode(marker)) break;
      offset = marker.range?.[0] ?? offset;
      node = pair ? pair.value : marker;
    }
    return offset;
  }
}
