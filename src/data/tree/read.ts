// A tree as arrays by branch, in pre-order. Branch b leads to node b, and the root, node 0, has none.
import type { DataArray, DataSet } from '../data-set.js';
import { quoted, Scanner } from '../text/scanner.js';
import { type Nodes, parseNewick } from './newick.js';

/** A tip this near the present, as a share of the root's age, misses it only by the rounding of the lengths. */
const rounding = 1e-5;

const scalar = (value: number): DataArray => ({ shape: [], values: Float64Array.of(value) });
const byBranch = (byNode: ArrayLike<number>): DataArray => ({
  shape: [byNode.length - 1],
  values: new Float64Array(byNode).slice(1),
});

function timing(scanner: Scanner, { parents, lengths, offsets, tips }: Nodes): [string, DataArray][] {
  const lacking = lengths.findIndex((length, node) => node > 0 && Number.isNaN(length));
  if (lacking > 0) {
    if (lengths.every(Number.isNaN)) return [];
    const detail = 'This branch has no length, though others have. Give each one, with a point as the decimal mark.';
    throw scanner.problem(detail, offsets[lacking]);
  }
  const depths = new Float64Array(parents.length);
  for (let node = 1; node < depths.length; node++) depths[node] = depths[parents[node]] + lengths[node];
  const rootAge = depths.reduce((deepest, depth) => Math.max(deepest, depth));
  const ages = depths.map((depth) => rootAge - depth);
  for (const { node } of tips) if (ages[node] < rounding * rootAge) ages[node] = 0;
  const stem: [string, DataArray][] = Number.isNaN(lengths[0]) ? [] : [['rootLength', scalar(lengths[0])]];
  return [['length', byBranch(lengths)], ['age', byBranch(ages)], ['rootAge', scalar(rootAge)], ...stem];
}

function tipCodes(scanner: Scanner, { parents, offsets, tips }: Nodes): DataArray {
  const codes = new Float64Array(parents.length).fill(Number.NaN);
  for (const [index, { node }] of tips.entries()) codes[node] = index + 1;
  if (tips.every(({ name }) => name === '')) return byBranch(codes);
  const names = new Set<string>();
  for (const { node, name } of tips) {
    if (name === '') throw scanner.problem('This tip has no name, though others have.', offsets[node]);
    if (names.has(name)) throw scanner.problem(`Two tips are named ${quoted(name)}.`, offsets[node]);
    names.add(name);
  }
  return { ...byBranch(codes), levels: [...names] };
}

export function readTree(bytes: Buffer): DataSet {
  const scanner = new Scanner(bytes);
  const nodes = parseNewick(scanner);
  const { parents } = nodes;
  const children = new Float64Array(parents.length);
  for (let node = 1; node < parents.length; node++) children[parents[node]]++;
  return new Map([
    ['branches', scalar(parents.length - 1)],
    ['parent', byBranch(parents)],
    ['children', byBranch(children)],
    ...timing(scanner, nodes),
    ['tip', tipCodes(scanner, nodes)],
  ]);
}
