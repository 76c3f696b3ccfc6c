import type { MeshError } from '@spinloom/mesh';
import { SaxesParser } from 'saxes';
import { Cursor } from '../cursor.js';
import { decodeText, printable } from '../input-file.js';

const MAX_DEPTH = 32;
const MAX_TAGS = 100_000;
const MAX_MARKUP = 32 * 2 ** 20;

/** An XML element. Its name and those of its attributes are in lower case. */
export interface XmlElement {
  name: string;
  attributes: Map<string, string>;
  children: XmlElement[];
  /** Where the content of an array lies in the file. */
  start: number;
  end: number;
}

/**
 * The elements of a VTK file. The parser sees only the markup: the arrays are too large to pass
 * through strings, and appended data is not XML at all. Entities are never expanded.
 */
export function outline(bytes: Buffer): XmlElement {
  const cursor = new Cursor(bytes);
  const parser = new SaxesParser({ position: false });
  const document: XmlElement = { name: '', attributes: new Map(), children: [], start: 0, end: 0 };
  const open = [document];
  let [tags, markup] = [0, 0];
  parser.on('error', ({ message }) => {
    throw cursor.error(`This is not valid XML: ${message}`);
  });
  parser.on('opentag', ({ name, attributes }) => {
    if (open.length > MAX_DEPTH || ++tags > MAX_TAGS)
      throw cursor.error(
        `The XML has more than ${MAX_TAGS} elements, or nests them more than ${MAX_DEPTH} deep.`,
      );
    const entries = Object.entries(attributes).map(([key, value]): [string, string] => [
      key.toLowerCase(),
      printable(value).trim(),
    ]);
    const { position } = cursor;
    const element = {
      name: name.toLowerCase(),
      attributes: new Map(entries),
      children: [],
      start: position,
      end: position,
    };
    open.at(-1)!.children.push(element);
    open.push(element);
  });
  parser.on('closetag', () => open.pop());
  cursor.position = Math.max(0, bytes.indexOf('<'));
  while (document.children.length === 0 || open.length > 1) {
    const [from, seen] = [cursor.position, tags];
    cursor.position = bytes.indexOf('>', from) + 1;
    if (cursor.position === 0) throw endsEarly(cursor);
    if ((markup += cursor.position - from) > MAX_MARKUP)
      throw cursor.error(
        `The XML has more than ${MAX_MARKUP / 2 ** 20} MiB of text outside its arrays.`,
      );
    const depth = open.length;
    parser.write(decodeText(bytes.subarray(from, cursor.position)));
    const element = open.at(-1)!;
    if (element.name === 'appendeddata') {
      element.start = bytes.indexOf('_', cursor.position) + 1;
      element.end = bytes.length;
      if (
        element.start === 0 ||
        !/<\/VTKFile\s*>/i.test(bytes.toString('latin1', Math.max(0, bytes.length - 4096)))
      )
        throw endsEarly(cursor);
      break;
    }
    // The numbers stand before or after the information keys of an array.
    const inText = element.name === 'dataarray' && (tags > seen || open.length < depth);
    if (!inText) continue;
    const start = cursor.position;
    const end = bytes.indexOf('<', start);
    if (end < 0) throw endsEarly(cursor);
    if (!cursor.atEnd && cursor.position < end) Object.assign(element, { start, end });
    cursor.position = end;
  }
  return document.children[0];
}

function endsEarly(cursor: Cursor): MeshError {
  cursor.position = cursor.bytes.length;
  return cursor.cutOff();
}
