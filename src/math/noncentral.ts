// The non-central chi-squared and t distributions. Nothing is subtracted, so both tails keep their digits.
import { logPoissonMass } from './gamma.js';
import { logGammaTail } from './incomplete-gamma.js';
import { logRootTwoPi, logTail } from './logarithms.js';
import { logNormalCdf } from './normal.js';
import { logIntegral, logSumAroundPeak } from './summation.js';

/** The mean of exp(logPart(k / 2 + count)) over a Poisson count, summed from the count that matters most at x. */
function logPoissonMixture(x: number, k: number, delta: number, logPart: (shape: number) => number): number {
  if (!(k > 0)) return Number.NaN;
  const peak = Math.max(0, Math.round((Math.hypot(k / 2, Math.sqrt(delta) * Math.sqrt(x)) - k / 2) / 2));
  // The terms form a bell about sqrt(peak / 2) wide, so every few of them give the same sum to the last digit.
  const stride = Math.max(1, Math.floor(Math.sqrt(peak) / 4));
  const logTerm = (step: number): number => {
    const count = peak + step * stride;
    return logPoissonMass(count, delta / 2) + logPart(k / 2 + count);
  };
  return logSumAroundPeak(logTerm, -peak / stride) + Math.log(stride);
}

export function logNoncentralChiSquaredDensity(x: number, k: number, delta: number): number {
  if (x === 0) return k === 2 ? -delta / 2 - Math.LN2 : (2 - k) * Infinity;
  return logPoissonMixture(x, k, delta, (shape) => logPoissonMass(shape, x / 2) + Math.log(shape) - Math.log(x));
}

export function logNoncentralChiSquaredTail(x: number, isUpperTail: boolean, k: number, delta: number): number {
  if (x <= 0 || x === Infinity) return logTail(0, isUpperTail === x <= 0);
  const isAbove = x > k + delta;
  const logNearer = logPoissonMixture(x, k, delta, (shape) => logGammaTail(x / 2, isAbove, shape));
  return logTail(logNearer, isAbove === isUpperTail);
}

/** Beyond this the scale is 1 to nine digits, and its peak soon too narrow to find. */
const mostDegrees = 1e18;

/** exp(y) - 1 - y */
function expRemainder(y: number): number {
  return Math.abs(y) > 1e-3 ? Math.expm1(y) - y : y * y * (1 / 2 + y * (1 / 6 + y * (1 / 24 + y / 120)));
}

/** The mean of exp(logPart(t s - delta, log s)), where k s² is chi-squared with k degrees of freedom. */
function logMeanOverScale(t: number, k: number, delta: number, logPart: (z: number, logS: number) => number): number {
  if (k > mostDegrees) return logMeanOverScale(t, mostDegrees, delta, logPart);
  // For the density, the integrand in log s peaks where w = s × radius solves w² - pull × w = k + 1.
  const radius = Math.hypot(Math.sqrt(k), t);
  const pull = delta * (t / radius);
  const root = Math.hypot(pull, 2 * Math.sqrt(k + 1));
  const w = pull > 0 ? (pull + root) / 2 : (2 * (k + 1)) / (root - pull);
  const logHeight = (logS: number): number =>
    logPart(t * Math.exp(logS) - delta, logS) - (k / 2) * expRemainder(2 * logS);
  const logArea = logIntegral(logHeight, Math.log(w) - Math.log(radius), 1 / Math.hypot(w, Math.sqrt(k + 1)));
  return Math.log(k) + logPoissonMass(k / 2, k / 2) + logArea;
}

export function logNoncentralStudentDensity(t: number, k: number, delta: number): number {
  return logMeanOverScale(t, k, delta, (z, logS) => logS - 0.5 * z * z) - logRootTwoPi;
}

export function logNoncentralStudentTail(t: number, isUpperTail: boolean, k: number, delta: number): number {
  if (Math.abs(t) === Infinity) return logTail(0, isUpperTail === t < 0);
  const isAbove = t > delta;
  const logNearer = logMeanOverScale(t, k, delta, (z) => logNormalCdf(isAbove ? -z : z));
  return logTail(logNearer, isAbove === isUpperTail);
}
