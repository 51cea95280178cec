// Data and initial values from any of the forms in which they come.
import { Problem } from '../problem/problem.js';
import type { DataArray, DataSet } from './data-set.js';
import { asUtf8 } from './decode.js';
import { readObject } from './json/object.js';
import { readJson, readJsonWithData } from './json/read.js';
import { readR } from './r/read.js';
import { rectangularHeader } from './table/layout.js';
import { readTable } from './table/read.js';
import { hash } from './text/ascii.js';
import { Scanner } from './text/scanner.js';
import { readTree } from './tree/read.js';
import { withTipRows } from './tree/tip-rows.js';
import { define } from './values/variables.js';

interface Format {
  readonly fileName: RegExp;
  /** How its text starts, after white space and comments. */
  readonly start: RegExp;
  read(bytes: Buffer, byChain: boolean): DataSet[];
}

const startOfR = /^((data|inits):?\s+)?(list|structure)\s*\(|^(?!sep=)["'`“]?[\w.]+["'`”]?\s*(<\s?[-−–]|=|←)/i;

const formats: readonly Format[] = [
  { fileName: /\.(nwk|newick|tre|tree)$/i, start: /^(\[[^\]]*\]\s*)*\(/, read: (bytes) => [readTree(bytes)] },
  { fileName: /\.json$/i, start: /^[{[]/, read: readJson },
  {
    fileName: /\.(r|rdump|dump)$/i,
    start: new RegExp(`${startOfR.source}|${rectangularHeader.source}`, 'i'),
    read: readR,
  },
  {
    fileName: /\.(csv|tsv)$/i,
    start: /^/,
    read(bytes) {
      const variables = new Map<string, DataArray>();
      readTable(new Scanner(bytes), variables);
      return [variables];
    },
  },
];

/** Text copied from a web page may come with its Markdown fence. The first line stays, empty, so that lines count true. */
function withoutFence(bytes: Buffer): Buffer {
  const opening = /^```[\w-]* *(?=[\r\n])/.exec(bytes.toString('latin1', 0, 40));
  const closing = opening && /[\r\n]```\s*$/.exec(bytes.toString('latin1', Math.max(0, bytes.length - 40)));
  return opening && closing ? bytes.subarray(opening[0].length, bytes.length - closing[0].length) : bytes;
}

function readSets(fileName: string, text: Buffer, byChain: boolean): DataSet[] {
  const bytes = withoutFence(text);
  const scanner = new Scanner(bytes, 'bad-data', hash);
  if (/^\s*#nexus/i.test(scanner.ahead())) {
    throw scanner.problem('The file is in NEXUS form. Save its tree as Newick, for example with write.tree() in R.');
  }
  if (scanner.peek() < 0) return [new Map()];
  const start = scanner.ahead().trimStart();
  const format = formats.find((one) => one.fileName.test(fileName)) ?? formats.find((one) => one.start.test(start));
  return (format as Format).read(bytes, byChain);
}

function readFile(fileName: string, input: Uint8Array, byChain: boolean): DataSet[] {
  const bytes = asUtf8(input);
  if (new Scanner(bytes).peek() < 0) throw new Problem('bad-data', 'The file is empty.');
  return readSets(fileName, bytes, byChain);
}

/** One set from several. A name may come twice only with the same values. */
export function combineData(sets: readonly DataSet[]): DataSet {
  const variables = new Map<string, DataArray>();
  for (const set of withTipRows(sets)) for (const [name, array] of set) define(variables, name, array);
  return variables;
}

/** From an object of values by name, or from text in any format. A `DataSet` passes through. */
export function readData(value: unknown): DataSet {
  if (value instanceof Map) return value;
  if (typeof value === 'string') return combineData(readSets('', Buffer.from(value.replace(/^\ufeff/, '')), false));
  if (typeof value === 'object' && value !== null && !Array.isArray(value)) return readObject(value);
  const found = Array.isArray(value) ? 'a list' : String(value);
  throw new Problem('bad-data', `Expected an object of values by name, or text in R dump form, but found ${found}.`);
}

/** The ending of the name gives the format, or failing that the content does. */
export function readDataFile(fileName: string, bytes: Uint8Array): DataSet {
  return combineData(readFile(fileName, bytes, false));
}

/** Like `readDataFile`, but a JSON list of objects, or several R or WinBUGS lists, give a set for each chain. */
export function readInitsFile(fileName: string, bytes: Uint8Array): DataSet[] {
  const sets = readFile(fileName, bytes, true);
  return sets.map((set) => new Map([...set].map(([name, array]) => [name, { ...array, mayBeUnused: true }])));
}

/**
 * A request in JSON, with the object in its field `data` already a `DataSet`. On large data it takes a fraction of
 * the memory that JSON.parse and `readData` do.
 */
export function readJsonRequest(bytes: Uint8Array): Record<string, unknown> {
  return readJsonWithData(asUtf8(bytes));
}
