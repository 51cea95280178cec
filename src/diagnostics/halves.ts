// Lays the draws of all chains end to end, each chain cut in two so that a drift within it shows.
import { absent } from '../math/array.js';
import type { Bounds } from './autocovariance.js';
import { reusable } from './reusable.js';

export interface SplitDraws {
  /** The halves, and after them the middle draws of chains of odd length, which belong to no half. */
  readonly values: Float64Array;
  readonly bounds: Bounds;
}

const valueSpace = reusable(Float64Array);

/** Leaves out absent draws. The next call overwrites the result. */
export function splitChains(chains: readonly Float64Array[]): SplitDraws {
  const kept = chains.map((chain) => (chain.includes(absent) ? chain.filter((value) => value !== absent) : chain));
  const values = valueSpace(kept.reduce((total, chain) => total + chain.length, 0));
  const bounds = [0];
  let [start, middle] = [0, values.length];
  for (const chain of kept) {
    const half = chain.length >> 1;
    if (chain.length % 2 === 1) values[--middle] = chain[half];
    if (half === 0) continue;
    values.set(chain.subarray(0, half), start);
    values.set(chain.subarray(chain.length - half), start + half);
    bounds.push(start + half, start + 2 * half);
    start += 2 * half;
  }
  return { values, bounds };
}
