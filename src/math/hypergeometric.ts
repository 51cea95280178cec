// Fisher's non-central hypergeometric distribution: x has weight choose(n1, x) choose(n2, m1 - x) psi^x.
import { logBinomialMass } from './gamma.js';
import type { Random } from './random.js';

export type Urn = readonly [n1: number, n2: number, m1: number, psi: number];

/** Serves urns of up to about 1e12 balls. A larger one gives NaN, and not a long wait. */
const mostSteps = 1e7;

export function urnSupport([n1, n2, m1]: Urn): [number, number] {
  return [Math.max(0, m1 - n2), Math.min(n1, m1)];
}

/** The weight of x over that of x - 1. It falls as x grows. */
function rise(urn: Urn, x: number): number {
  return urn[3] * ((urn[0] - x + 1) / x) * ((urn[2] - x + 1) / (urn[1] - urn[2] + x));
}

export function urnMode(urn: Urn): number {
  const [lowest, highest] = urnSupport(urn);
  let [low, beyond] = [lowest, highest + 1];
  for (;;) {
    const middle = Math.floor((low + beyond) / 2);
    if (!(middle > low && middle < beyond)) return low;
    if (rise(urn, middle) >= 1) low = middle;
    else beyond = middle;
  }
}

/**
 * Adds up the weights from `first` to `last`, as multiples of the largest, which is at `start`. It goes up from there
 * and then down, and gives the sum and the last count that it took: the one that makes up `enough`, if any does.
 */
function walk(urn: Urn, start: number, first: number, last: number, enough = Infinity): [sum: number, count: number] {
  let [sum, x] = [1, start];
  for (let weight = 1, steps = 0; x < last && weight > 1e-17 * sum && sum < enough; steps++) {
    weight *= steps < mostSteps ? rise(urn, ++x) : Number.NaN;
    sum += weight;
  }
  if (sum >= enough) return [sum, x];
  x = start;
  for (let weight = 1, steps = 0; x > first && weight > 1e-17 * sum && sum < enough; steps++) {
    weight /= steps < mostSteps ? rise(urn, x--) : Number.NaN;
    sum += weight;
  }
  return [sum, x];
}

/** log P(from ≤ X ≤ to), for whole or infinite ends. */
export function logUrnProbability(urn: Urn, from: number, to: number): number {
  const [n1, n2, m1, psi] = urn;
  const [lowest, highest] = urnSupport(urn);
  const [first, last] = [Math.max(from, lowest), Math.min(to, highest)];
  if (first > last) return -Infinity;
  const mode = urnMode(urn);
  const start = Math.min(Math.max(mode, first), last);
  // Binomial masses with one chance have the right ratios, and stay small where binomial coefficients would be huge.
  const chance = (m1 + 0.5) / (n1 + n2 + 1);
  const logCentral = (x: number): number => logBinomialMass(x, n1, chance) + logBinomialMass(m1 - x, n2, chance);
  const logFall = start === mode ? 0 : logCentral(start) - logCentral(mode) + (start - mode) * Math.log(psi);
  return logFall + Math.log(walk(urn, start, first, last)[0] / walk(urn, mode, lowest, highest)[0]);
}

export function urnVariate(random: Random, urn: Urn): number {
  const [lowest, highest] = urnSupport(urn);
  const mode = urnMode(urn);
  const [total] = walk(urn, mode, lowest, highest);
  return Number.isNaN(total) ? total : walk(urn, mode, lowest, highest, random.uniform() * total)[1];
}
