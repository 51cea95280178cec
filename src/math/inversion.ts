// Quantiles of distributions that have no closed form for them, by a bounded search of the distribution function.
import { inverseLogit, logComplement } from './logarithms.js';

export type LogCdf = (x: number, isUpperTail: boolean) => number;

/** Increasing maps from the real line onto a support. They reach its ends within `farthest` of 0. */
export const onto = { positive: Math.exp, proportion: inverseLogit, real: Math.sinh } as const;
const farthest = 750;

/** An increasing function that is 0 at the quantile. It works in the smaller tail, where the digits are. */
function excessOver(logCdf: LogCdf, logProbability: number, isUpperTail: boolean): (x: number) => number {
  const isSmaller = logProbability <= -Math.LN2;
  const target = isSmaller ? logProbability : logComplement(logProbability);
  return isUpperTail === isSmaller ? (x) => target - logCdf(x, true) : (x) => logCdf(x, false) - target;
}

/** The Illinois method, with a bisection on every fourth step so that no function makes it slow. */
function rootBetween(excess: (at: number) => number, ends: readonly number[], values: readonly number[]): number {
  let [kept, latest] = ends;
  let [keptValue, latestValue] = values;
  for (let step = 1; step < 400 && latestValue !== 0; step++) {
    const tolerance = 2e-16 * Math.max(1, Math.abs(latest));
    const width = kept - latest;
    if (Math.abs(width) <= 2 * tolerance) break;
    const share = latestValue / (latestValue - keptValue);
    const distance = Math.abs(width) * (step % 4 !== 0 && share > 0 && share < 1 ? share : 0.5);
    const next = latest + Math.sign(width) * Math.max(distance, tolerance);
    const value = excess(next);
    if (value < 0 === latestValue < 0) keptValue /= 2;
    else [kept, keptValue] = [latest, latestValue];
    [latest, latestValue] = [next, value];
  }
  return latest;
}

/** `start` is a guess, on the scale that `toSupport` maps from. */
export function continuousQuantile(
  logCdf: LogCdf,
  logProbability: number,
  isUpperTail: boolean,
  toSupport: (position: number) => number,
  start: number,
): number {
  if (logProbability === 0 || logProbability === -Infinity) {
    return toSupport(isUpperTail === (logProbability === 0) ? -Infinity : Infinity);
  }
  const excessAt = excessOver(logCdf, logProbability, isUpperTail);
  const excess = (position: number): number => excessAt(toSupport(position));
  let near = Math.min(Math.max(start, -farthest), farthest);
  let nearValue = excess(near);
  if (Number.isNaN(nearValue)) return nearValue;
  for (let stride = nearValue < 0 ? 0.25 : -0.25; Math.abs(near) <= farthest && nearValue !== 0; stride *= 3) {
    const far = near + stride;
    const farValue = excess(far);
    if (farValue < 0 !== nearValue < 0) return toSupport(rootBetween(excess, [near, far], [nearValue, farValue]));
    [near, nearValue] = [far, farValue];
  }
  return toSupport(near);
}

/** The least whole number from `lowest` to `highest` at which the distribution function reaches the probability. */
export function discreteQuantile(
  logCdf: LogCdf,
  logProbability: number,
  isUpperTail: boolean,
  [lowest, highest]: readonly [number, number],
  guess: number,
): number {
  if (logProbability === 0 || logProbability === -Infinity) {
    return isUpperTail === (logProbability === 0) ? lowest : highest;
  }
  const excess = excessOver(logCdf, logProbability, isUpperTail);
  // The slack keeps the quantile of a count's own rounded probability from landing on the next count.
  const reaches = (count: number): boolean => count >= highest || (count >= lowest && !(excess(count) < -1e-12));
  let above = Math.min(Math.max(Math.round(guess), lowest), highest, Number.MAX_VALUE);
  if (!(Number.isFinite(above) && logProbability < 0 && lowest <= highest)) return Number.NaN;
  let below = above - 1;
  for (let stride = 1; !reaches(above); stride *= 2) [below, above] = [above, above + stride];
  for (let stride = 1; reaches(below); stride *= 2) [below, above] = [below - stride, below];
  for (;;) {
    const middle = Math.floor(below / 2 + above / 2);
    if (!(middle > below && middle < above)) return Math.min(above, highest);
    if (reaches(middle)) above = middle;
    else below = middle;
  }
}
