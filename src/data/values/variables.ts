// Collects variables by name, so that no value replaces another unseen.
import { Problem } from '../../problem/problem.js';
import type { DataArray } from '../data-set.js';

/** JAGS takes its generator and seed from among the initial values. Here the seed is a field of the run. */
export const isGeneratorSetting = (name: string): boolean => /^\.RNG\.(name|seed|state)$/.test(name);

export const mostDimensions = 16;

function isSame(first: DataArray, second: DataArray): boolean {
  const isAlike = <Item>(left: ArrayLike<Item> = [], right: ArrayLike<Item> = []): boolean =>
    left.length === right.length && Array.prototype.every.call(left, (item, at) => Object.is(item, right[at]));
  // R does not tell a number from a vector of one.
  const isSameShape = first.values.length === 1 || isAlike(first.shape, second.shape);
  return isSameShape && isAlike(first.values, second.values) && isAlike(first.levels, second.levels);
}

export function define(variables: Map<string, DataArray>, name: string, array: DataArray): void {
  const earlier = variables.get(name);
  if (!earlier) variables.set(name, array);
  else if (!isSame(earlier, array)) {
    const detail = `${name} is given twice, with different values. Rename one, or remove it.`;
    throw new Problem('conflicting-data', detail, { variable: name });
  }
}
