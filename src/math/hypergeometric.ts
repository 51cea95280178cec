// Fisher's non-central hypergeometric distribution: x has weight choose(n1, x) choose(n2, m1 - x) psi^x.
import { logBinomialMass } from './gamma.js';
import { logSumAroundPeak } from './summation.js';

export type Urn = readonly [n1: number, n2: number, m1: number, psi: number];

export function urnSupport([n1, n2, m1]: Urn): [number, number] {
  return [Math.max(0, m1 - n2), Math.min(n1, m1)];
}

/** The last count whose weight is no less than that of the one before. */
export function urnMode(urn: Urn): number {
  const [n1, n2, m1, psi] = urn;
  let [low, high] = urnSupport(urn);
  for (let middle = Math.ceil((low + high) / 2); low < middle && middle <= high; middle = Math.ceil((low + high) / 2)) {
    if (psi * (n1 - middle + 1) * (m1 - middle + 1) >= middle * (n2 - m1 + middle)) low = middle;
    else if (middle - 1 < high) high = middle - 1;
    else break;
  }
  return low;
}

/** The logarithm of the weight of the counts from `from` to `to`, on a scale that depends only on the urn. */
export function logUrnWeight(urn: Urn, from: number, to: number): number {
  const [n1, n2, m1, psi] = urn;
  const [lowest, highest] = urnSupport(urn);
  const [first, last] = [Math.max(from, lowest), Math.min(to, highest)];
  if (first > last) return -Infinity;
  const mode = urnMode(urn);
  const start = Math.min(Math.max(mode, first), last);
  // Binomial masses with one chance have the right ratios, and stay small where binomial coefficients would be huge.
  const chance = (m1 + 0.5) / (n1 + n2 + 1);
  const logWeight = (step: number): number => {
    const x = start + step;
    return logBinomialMass(x, n1, chance) + logBinomialMass(m1 - x, n2, chance) + (x - mode) * Math.log(psi);
  };
  return logSumAroundPeak(logWeight, first - start, last - start);
}

export function logUrnProbability(urn: Urn, from: number, to: number): number {
  return logUrnWeight(urn, from, to) - logUrnWeight(urn, 0, Infinity);
}
