// The standard random variates from which the families build their own. Each takes bounded expected time.
import { logBinomialMass, logPoissonMass } from './gamma.js';
import { inverseLogit } from './logarithms.js';
import type { Random } from './random.js';

export const smallestNormal = 2.2250738585072014e-308;
export const largestBelowOne = 1 - 2 ** -53;

/** The nearest positive number that is finite and has full precision. */
export function clampPositive(value: number): number {
  return Math.min(Math.max(value, smallestNormal), Number.MAX_VALUE);
}

export function clampProportion(value: number): number {
  return Math.min(Math.max(value, smallestNormal), largestBelowOne);
}

/** Marsaglia and Tsang (2000), for a shape of 1 or more. */
function squeezedGamma(random: Random, shape: number): number {
  const centre = shape - 1 / 3;
  const spread = 1 / Math.sqrt(9 * centre);
  for (;;) {
    const normal = random.normal();
    const root = 1 + spread * normal;
    if (root <= 0) continue;
    const cube = root * root * root;
    const square = normal * normal;
    const uniform = random.uniform();
    if (uniform < 1 - 0.0331 * square * square) return centre * cube;
    if (!(Math.log(uniform) >= 0.5 * square + centre * (1 - cube + Math.log(cube)))) return centre * cube;
  }
}

/** The logarithm of a gamma variate with rate 1, for shapes so small that the variate itself underflows. */
export function logGammaVariate(random: Random, shape: number): number {
  if (shape >= 1) return Math.log(squeezedGamma(random, shape));
  return Math.max(Math.log(squeezedGamma(random, shape + 1)) - random.exponential() / shape, -Number.MAX_VALUE);
}

export function gammaVariate(random: Random, shape: number, rate: number): number {
  if (shape >= 1) return clampPositive(squeezedGamma(random, shape) / rate);
  return clampPositive(Math.exp(logGammaVariate(random, shape) - Math.log(rate)));
}

export function betaVariate(random: Random, a: number, b: number): number {
  if (a < 1 || b < 1) return clampProportion(inverseLogit(logGammaVariate(random, a) - logGammaVariate(random, b)));
  const first = squeezedGamma(random, a);
  return clampProportion(first / (first + squeezedGamma(random, b)));
}

/** Inversion for a small mean, and otherwise Hörmann's transformed rejection (PTRS, 1993). */
export function poissonVariate(random: Random, mean: number): number {
  if (mean < 10) {
    let count = 0;
    let mass = Math.exp(-mean);
    for (let left = random.uniform() - mass; left > 0 && mass > 1e-18; left -= mass) mass *= mean / ++count;
    return count;
  }
  if (!Number.isFinite(mean)) return mean;
  const b = 0.931 + 2.53 * Math.sqrt(mean);
  const a = -0.059 + 0.02483 * b;
  for (;;) {
    const position = random.uniform() - 0.5;
    const height = random.uniform();
    const margin = 0.5 - Math.abs(position);
    const count = Math.floor(((2 * a) / margin + b) * position + mean + 0.43);
    if (margin >= 0.07 && height <= 0.9277 - 3.6224 / (b - 2)) return count;
    if (count < 0 || (margin < 0.013 && height > margin)) continue;
    const hat = (1.1239 + 1.1328 / (b - 3.4)) / (a / (margin * margin) + b);
    if (Math.log(height * hat) <= logPoissonMass(count, mean)) return count;
  }
}

/** Inversion for a small mean, and otherwise Hörmann's transformed rejection (BTRS, 1993). */
export function binomialVariate(random: Random, probability: number, trials: number): number {
  if (probability > 0.5) return trials - binomialVariate(random, 1 - probability, trials);
  const mean = trials * probability;
  if (mean < 10) {
    const odds = probability / (1 - probability);
    let count = 0;
    let mass = Math.exp(trials * Math.log1p(-probability));
    for (let left = random.uniform() - mass; left > 0 && mass > 1e-18 && count < trials; left -= mass) {
      mass *= (odds * (trials - count)) / ++count;
    }
    return count;
  }
  if (!Number.isFinite(mean)) return mean;
  const spread = Math.sqrt(mean * (1 - probability));
  const b = 1.15 + 2.53 * spread;
  const a = -0.0873 + 0.0248 * b + 0.01 * probability;
  for (;;) {
    const position = random.uniform() - 0.5;
    const height = random.uniform();
    const margin = 0.5 - Math.abs(position);
    const count = Math.floor(((2 * a) / margin + b) * position + mean + 0.5);
    if (count < 0 || count > trials) continue;
    if (margin >= 0.07 && height <= 0.92 - 4.2 / b) return count;
    const hat = ((2.83 + 5.1 / b) * spread) / (a / (margin * margin) + b);
    const logPeak = logBinomialMass(Math.floor(mean + probability), trials, probability);
    if (Math.log(height * hat) <= logBinomialMass(count, trials, probability) - logPeak) return count;
  }
}

/** An index from 0, with chance in proportion to its weight. One of weight 0 is never chosen. */
export function weightedIndex(random: Random, weights: Float64Array): number {
  let total = 0;
  for (let index = 0; index < weights.length; index++) total += weights[index];
  let left = random.uniform() * total;
  let chosen = 0;
  for (let index = 0; index < weights.length && left >= 0; index++) {
    if (weights[index] > 0) chosen = index;
    left -= weights[index];
  }
  return chosen;
}
