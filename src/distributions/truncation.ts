// A scalar family restricted to an interval. Bounds are inclusive, and may be infinite or not whole.
import { logDifference, logSum } from '../math/logarithms.js';
import type { Random } from '../math/random.js';
import { clampPositive, clampProportion } from '../math/variates.js';
import type { ScalarDistribution } from './distribution.js';

/** Plain draws cost far less than a quantile. Any fixed number of tries leaves the result exact. */
const plainTries = 3;

/** The log probabilities beyond an interval's two ends, in whichever tail keeps their difference accurate. */
interface Tails {
  readonly isUpperTail: boolean;
  readonly larger: number;
  readonly smaller: number;
}

function tailsAt(distribution: ScalarDistribution, lower: number, upper: number, parameters: number[]): Tails {
  const { logCdf, isDiscrete, name } = distribution;
  if (logCdf === undefined) throw new Error(`${name} has no distribution function.`);
  const before = isDiscrete ? Math.ceil(lower) - 1 : lower;
  const below = before === -Infinity ? before : logCdf(before, false, ...parameters);
  if (below < -Math.LN2) {
    return { isUpperTail: false, larger: upper === Infinity ? 0 : logCdf(upper, false, ...parameters), smaller: below };
  }
  const smaller = upper === Infinity ? -Infinity : logCdf(upper, true, ...parameters);
  return { isUpperTail: true, larger: logCdf(before, true, ...parameters), smaller };
}

/** log P(lower ≤ X ≤ upper). It is 0 for a family without a distribution function, which bounds only restrict. */
export function logMassBetween(
  distribution: ScalarDistribution,
  lower: number,
  upper: number,
  ...parameters: number[]
): number {
  if (lower > upper) return -Infinity;
  if (distribution.logCdf === undefined) return 0;
  const { larger, smaller } = tailsAt(distribution, lower, upper, parameters);
  return logDifference(larger, smaller);
}

/** Moves a quantile that has underflowed or overflowed onto an end of the support back inside it. */
function insideSupport({ isDiscrete, lower, upper }: ScalarDistribution, value: number): number {
  if (isDiscrete || lower !== '0') return Math.min(Math.max(value, -Number.MAX_VALUE), Number.MAX_VALUE);
  return upper === '1' ? clampProportion(value) : clampPositive(value);
}

/** A draw within the bounds, or NaN where they hold no mass or the family is improper. */
export function sampleBetween(
  distribution: ScalarDistribution,
  random: Random,
  lower: number,
  upper: number,
  ...parameters: number[]
): number {
  const { sample, quantile, isDiscrete } = distribution;
  if (sample === undefined || !(lower <= upper)) return Number.NaN;
  for (let attempt = 0; attempt < plainTries; attempt++) {
    const value = sample(random, ...parameters);
    if (value >= lower && value <= upper) return value;
  }
  if (quantile === undefined) return Number.NaN;
  const { isUpperTail, larger, smaller } = tailsAt(distribution, lower, upper, parameters);
  const logMass = logDifference(larger, smaller);
  if (!(logMass > -Infinity)) return Number.NaN;
  const logProbability = Math.min(logSum(smaller, logMass - random.exponential()), -Number.MIN_VALUE);
  const value = insideSupport(distribution, quantile(logProbability, isUpperTail, ...parameters));
  return Math.min(Math.max(value, isDiscrete ? Math.ceil(lower) : lower), isDiscrete ? Math.floor(upper) : upper);
}
