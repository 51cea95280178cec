// Rank normalisation (Vehtari, Gelman, Simpson, Carpenter and Bürkner 2021), of draws and of their distances from the median.
import { normalQuantile } from '../math/normal.js';
import { reusable } from './reusable.js';

/** Values in ascending order, and for each the place that it has among the draws. */
export interface Ranked {
  readonly sorted: Float64Array;
  readonly places: Int32Array;
}

const [tableSpace, distanceSpace, placeSpace] = [reusable(Float64Array), reusable(Float64Array), reusable(Int32Array)];

/** Scores of the lower half by twice the rank, filled as they are needed. A run's quantities all share it. */
let table: Float64Array = new Float64Array(0);

/** Writes each draw's normal score, with Blom's offset of 3/8. Tied draws share their mean rank. */
export function normalScores({ sorted, places }: Ranked, scores: Float64Array): Float64Array {
  const size = sorted.length;
  if (table.length !== size + 2) table = tableSpace(size + 2).fill(0);
  const known = table;
  for (let start = 0, end = 1; start < size; start = end++) {
    while (end < size && sorted[end] === sorted[start]) end++;
    const twiceRank = start + end + 1;
    const lower = Math.min(twiceRank, 2 * size + 2 - twiceRank);
    if (known[lower] === 0) known[lower] = normalQuantile(Math.log((lower / 2 - 0.375) / (size + 0.25)));
    const score = lower === twiceRank ? known[lower] : -known[lower];
    for (let at = start; at < end; at++) scores[places[at]] = score;
  }
  return scores;
}

/** The distances from a finite centre. Those on either side are in order already, so a merge replaces a second sort. */
export function folded({ sorted, places }: Ranked, centre: number): Ranked {
  const size = sorted.length;
  const result = { sorted: distanceSpace(size), places: placeSpace(size) };
  let [low, high] = [0, size - 1];
  for (let at = size - 1; at >= 0; at--) {
    const below = Math.abs(sorted[low] - centre);
    const above = Math.abs(sorted[high] - centre);
    result.sorted[at] = Math.max(below, above);
    result.places[at] = below > above ? places[low++] : places[high--];
  }
  return result;
}
