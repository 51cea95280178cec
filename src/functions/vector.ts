// Routines on vectors.
import { logSubsetWeights } from '../math/subsets.js';
import type { RoutineFunction } from './function.js';

/** `place` is told, from 0, where each element stands and where it belongs. Ties keep their order. */
function bySorting(
  name: string,
  summary: string,
  place: (into: Float64Array, from: number, to: number, value: number) => void,
): RoutineFunction {
  return {
    kind: 'routine',
    name,
    summary,
    parameters: ['v'],
    ranks: [1],
    shape: ['length(v)'],
    evaluate([{ values }], into) {
      const order: number[] = [];
      for (let from = 0; from < values.length; from++) order.push(from);
      order.sort((one, other) => values[one] - values[other]);
      for (let to = 0; to < order.length; to++) place(into, order[to], to, values[order[to]]);
      if (values.some(Number.isNaN)) into.fill(Number.NaN);
    },
  };
}

function isIncreasing(values: Float64Array): boolean {
  for (let index = 1; index < values.length; index++) if (!(values[index] > values[index - 1])) return false;
  return !Number.isNaN(values[0]);
}

function interpolate(at: number, xs: Float64Array, ys: Float64Array): number {
  if (Number.isNaN(at) || xs.length === 0 || !isIncreasing(xs)) return Number.NaN;
  let above = 0;
  while (above < xs.length && xs[above] <= at) above++;
  if (above === 0) return ys[0];
  const below = above - 1;
  if (above === xs.length) return ys[below];
  return ys[below] + ((at - xs[below]) / (xs[above] - xs[below])) * (ys[above] - ys[below]);
}

export const vectorRoutines: readonly RoutineFunction[] = [
  bySorting('sort', 'The elements in increasing order.', (into, _from, to, value) => {
    into[to] = value;
  }),
  bySorting('order', 'The indices that put the elements in increasing order.', (into, from, to) => {
    into[to] = from + 1;
  }),
  bySorting(
    'rank',
    'The place of each element in increasing order; of equals, the first is lower.',
    (into, from, to) => {
      into[from] = to + 1;
    },
  ),
  {
    kind: 'routine',
    name: 'interp.lin',
    summary: 'Linear interpolation at e between the points (xs, ys), with xs increasing. Level beyond the ends.',
    parameters: ['e', 'xs', 'ys'],
    ranks: [0, 1, 1],
    shape: [],
    conforms: { formula: 'length(xs) == length(ys)', requirement: 'the two vectors have the same length' },
    evaluate([at, xs, ys], into) {
      into[0] = interpolate(at.values[0], xs.values, ys.values);
    },
  },
  {
    kind: 'routine',
    name: 'is.increasing',
    summary: 'Whether each element is above the one before.',
    isInternal: true,
    parameters: ['v'],
    ranks: [1],
    shape: [],
    evaluate([{ values }], into) {
      into[0] = Number(isIncreasing(values));
    },
  },
  {
    kind: 'routine',
    name: 'rep.sources',
    summary: 'Each index from 1, as often as its count.',
    isInternal: true,
    parameters: ['times'],
    ranks: [1],
    shape: ['sum(times)'],
    evaluate([{ values }], into) {
      for (let group = 0, start = 0; group < values.length; start += values[group++])
        into.fill(group + 1, start, start + values[group]);
    },
  },
  {
    kind: 'routine',
    name: 'logtotal.sample',
    summary: 'The logarithm of the sum, over all subsets of k elements, of their product.',
    isInternal: true,
    parameters: ['p', 'k'],
    ranks: [1, 0],
    shape: [],
    evaluate([{ values }, k], into) {
      const size = k.values[0];
      const exists = Number.isInteger(size) && size >= 0 && size <= values.length;
      into[0] = exists ? logSubsetWeights(values, size)[size] : Number.NaN;
    },
  },
];
