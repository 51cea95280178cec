// Parses a tree in Newick form into its nodes in pre-order. It keeps no stack, so a tree may be of any depth.
import { byteClass, closeBracket, openBracket } from '../text/ascii.js';
import { readDecimal } from '../text/decimal.js';
import type { Scanner } from '../text/scanner.js';
import { tidy } from '../values/spelling.js';

/** By node. The root is node 0. */
export interface Nodes {
  readonly parents: number[];
  /** NaN where none is given. */
  readonly lengths: number[];
  /** Where the node's name or length stands. */
  readonly offsets: number[];
  readonly tips: { readonly node: number; readonly name: string }[];
}

const inName = byteClass(/[^()[\]:;,\r\n]/);
const apostrophe = 39;

function skipComments(scanner: Scanner): void {
  while (scanner.peek() === openBracket) {
    const end = scanner.bytes.indexOf(closeBracket, scanner.at);
    if (end < 0) throw scanner.problem('This comment has no closing "]".');
    scanner.at = end + 1;
  }
}

function readName(scanner: Scanner): string {
  const { bytes } = scanner;
  skipComments(scanner);
  if (scanner.peek() !== apostrophe) return scanner.takeWhile(inName);
  const start = scanner.at;
  while (bytes[scanner.at] === apostrophe) {
    scanner.at = bytes.indexOf(apostrophe, scanner.at + 1) + 1;
    if (scanner.at === 0) throw scanner.problem('This quote is never closed.', start);
  }
  return bytes.toString('utf8', start + 1, scanner.at - 1).replaceAll("''", "'");
}

function readLength(scanner: Scanner): number {
  skipComments(scanner);
  if (!scanner.take(':')) return Number.NaN;
  skipComments(scanner);
  const length = readDecimal(scanner);
  if (!Number.isFinite(length)) throw scanner.unexpected('the length of a branch');
  skipComments(scanner);
  return length;
}

export function parseNewick(scanner: Scanner): Nodes {
  const nodes: Nodes = { parents: [], lengths: [], offsets: [], tips: [] };
  function begin(parent: number): number {
    nodes.lengths.push(Number.NaN);
    nodes.offsets.push(0);
    skipComments(scanner);
    return nodes.parents.push(parent) - 1;
  }
  /** The name of an inner node is mostly its support, and is passed over. */
  function finish(node: number, isTip: boolean): void {
    const offset = scanner.at;
    const name = readName(scanner);
    if (isTip) nodes.tips.push({ node, name: scanner.locating(offset, undefined, () => tidy(name)) });
    nodes.offsets[node] = offset;
    nodes.lengths[node] = readLength(scanner);
  }

  let open = begin(-1);
  scanner.expect('(', 'the "(" that opens a Newick tree');
  while (open >= 0) {
    const node = begin(open);
    if (scanner.take('(')) {
      open = node;
      continue;
    }
    finish(node, true);
    for (; open >= 0 && !scanner.take(','); open = nodes.parents[open]) {
      scanner.expect(')', 'the next "," or ")" of the tree');
      finish(open, false);
    }
  }
  if (scanner.peek() >= 0) scanner.expect(';', 'the ";" that ends the tree');
  skipComments(scanner);
  if (scanner.peek() >= 0) throw scanner.problem('More text follows the tree. Give one tree in a file.');
  return nodes;
}
