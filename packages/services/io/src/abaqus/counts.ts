import { limit, MOST } from '../limits.js';

const STAR = 42;
const LINE_FEED = 10;

/** The runs of digits in a range of bytes, and the lines that have any. */
function scan(bytes: Buffer, start: number, end: number): { labels: number; lines: number } {
  let [labels, lines, inLabel, inLine] = [0, 0, false, false];
  for (let i = start; i < end; i++) {
    const digit = bytes[i] >= 48 && bytes[i] <= 57;
    if (digit && !inLabel) labels++;
    if (digit && !inLine) lines++;
    inLabel = digit;
    inLine = digit || (inLine && bytes[i] !== LINE_FEED);
  }
  return { labels, lines };
}

/** Abaqus announces no counts, so they are taken from the bytes before any list grows. */
export function checkCounts(bytes: Buffer): void {
  // A node takes at least a digit and a line feed, and a tetrahedron five labels.
  if (bytes.length < Math.min(2 * MOST.nodes, 10 * MOST.tetrahedra)) return;
  let [nodes, tetrahedra, keyword] = [0, 0, ''];
  for (let star = bytes.indexOf(STAR); star >= 0;) {
    const start = bytes.indexOf(LINE_FEED, star);
    if (start < 0) break;
    // Data goes on after a comment.
    if (bytes[star + 1] !== STAR)
      keyword = bytes.toString('latin1', star, Math.min(start, star + 256));
    star = bytes.indexOf(STAR, start);
    const end = star < 0 ? bytes.length : star;
    const size = /^\*\s*element\s*,.*type\s*=\s*[a-z]+3D(4|10)/i.exec(keyword)?.[1];
    if (size) tetrahedra += scan(bytes, start, end).labels / (Number(size) + 1);
    else if (/^\*\s*node\s*(,|$)/i.test(keyword)) nodes += scan(bytes, start, end).lines;
  }
  limit('nodes', nodes);
  limit('tetrahedra', Math.floor(tetrahedra));
}
