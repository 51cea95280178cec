import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import type { ScalarDistribution } from '../../src/distributions/distribution.js';
import { distributions } from '../../src/distributions/registry.js';

export interface Recorded {
  name: string;
  parameters: number[];
  points: [x: number, logDensity: number, logLower: number, logUpper: number][];
}

/** Written by record.R. */
export const recorded: Recorded[] = JSON.parse(readFileSync(new URL('fixtures/scalar.json', import.meta.url), 'utf8'));

export const scalarFamily = (name: string) => distributions.get(name) as Required<ScalarDistribution>;

export function expectClose(actual: number, expected: number, relative: number, absolute = 0, label = '') {
  const isClose = Number.isFinite(expected) && Math.abs(actual - expected) <= absolute + relative * Math.abs(expected);
  if (!isClose && actual !== expected) expect.soft(actual, label).toBe(expected);
}

export function matrix(...rows: number[][]) {
  return { shape: [rows.length, rows[0].length], values: Float64Array.from(rows.flat()) };
}

/**
 * Kolmogorov's distance times the root of the count. `cdfAround` gives P(X < x) and P(X ≤ x). A right sampler exceeds
 * `mostDistance` with a chance under 2 exp(-2 × 2.5²) = 7e-6 (Massart 1990).
 */
export function scaledDistance(draws: ArrayLike<number>, cdfAround: (x: number) => number[]): number {
  const sorted = Float64Array.from(draws).sort();
  const stride = Math.ceil(sorted.length / 200);
  let distance = Number.isNaN(sorted.at(-1)) ? Number.NaN : 0;
  for (const x of new Set(sorted.filter((_, index) => index % stride === 0))) {
    const shares = [sorted.indexOf(x), sorted.lastIndexOf(x) + 1].map((count) => count / sorted.length);
    distance = Math.max(distance, ...cdfAround(x).map((share, side) => Math.abs(share - shares[side])));
  }
  return distance * Math.sqrt(sorted.length);
}
export const mostDistance = 2.5;

/** A continuous draw that underflows, or rounds to 1, is moved just inside the support and stands for all beyond. */
export function cdfOf(name: string, ...parameters: number[]) {
  const { logCdf, isDiscrete, upper } = scalarFamily(name);
  const cdf = (x: number) => Math.exp(logCdf(x, false, ...parameters));
  return (x: number) => {
    if (isDiscrete) return [cdf(x - 1), cdf(x)];
    return [x > 0 && x < 3e-308 ? 0 : cdf(x), upper === '1' && x > 1 - 2e-16 ? 1 : cdf(x)];
  };
}
