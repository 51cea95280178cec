// Ties a tree to a table of its tips by name, since the two seldom have the tips in one order.
import { Problem } from '../../problem/problem.js';
import type { DataArray, DataSet } from '../data-set.js';
import { quoted } from '../text/scanner.js';

/** Newick writes a space in a name as an underscore. */
const keyOf = (name: string): string => name.replaceAll(' ', '_');

const isTree = (set: DataSet): boolean => ['branches', 'parent', 'children'].every((name) => set.has(name));

/** `tip` with each code as the row of the column that has its name. */
function byRow(tip: DataArray, name: string, { values, levels = [] }: DataArray): DataArray {
  const labels = Array.from(values, (code) => levels[code - 1] ?? '');
  const rows = new Map(labels.map((label, row) => [keyOf(label), row + 1]));
  const rowOfTip = (tip.levels ?? []).map((label) => {
    const row = rows.get(keyOf(label));
    if (row !== undefined && labels.length === rows.size) return row;
    const repeated = labels.find((other, at) => rows.get(keyOf(other)) !== at + 1);
    const fault = row === undefined ? `lacks the tip ${quoted(label)}` : `has ${quoted(repeated ?? '')} twice`;
    const detail = `The column ${name} names the tips of the tree, but ${fault}. Give each tip one row.`;
    throw new Problem('conflicting-data', detail, { variable: name });
  });
  return { shape: tip.shape, values: tip.values.map((code) => rowOfTip[code - 1] ?? Number.NaN), levels: labels };
}

/** Where a column names the tips of a tree, the tree's `tip` counts its rows, so that `state[tip[b]]` is right. */
export function withTipRows(sets: readonly DataSet[]): readonly DataSet[] {
  const tree = sets.find(isTree);
  const tip = tree?.get('tip');
  if (!tree || !tip?.levels) return sets;
  const tips = new Set(tip.levels.map(keyOf));
  const namesTips = ([name, { levels = [] }]: [string, DataArray]): boolean =>
    (name === 'tip' && levels.length > 0) || levels.filter((label) => tips.has(keyOf(label))).length > tips.size / 2;
  const tables = sets.filter((set) => !isTree(set)).map((set) => ({ set, column: [...set].find(namesTips) }));
  const matches = tables.flatMap(({ set, column }) => (column ? [{ set, column, tip: byRow(tip, ...column) }] : []));
  if (matches.length === 0) return sets;
  // Two tables with the tips in different orders give two values of `tip`, which are refused as any conflict is.
  const without = (set: DataSet): DataSet => new Map([...set].filter(([name]) => name !== 'tip'));
  const kept = sets.map((set) => (set === tree || matches.some((match) => match.set === set) ? without(set) : set));
  return [...kept, ...matches.map((match) => new Map([['tip', match.tip]]))];
}
