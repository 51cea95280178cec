// The regularised incomplete gamma functions, as logarithms.
import { halfDeviance, logFactorial, logPoissonMass } from './gamma.js';
import { logRootTwoPi, logTail } from './logarithms.js';
import { millsRatio } from './normal.js';

const mostTerms = 10_000;

/** DLMF 8.7.1. */
function logLowerBySeries(shape: number, x: number): number {
  let sum = 1;
  for (let index = 1, term = 1; term > 1e-17 * sum; index++) {
    term *= x / (shape + index);
    sum += term;
  }
  return logPoissonMass(shape, x) + Math.log(sum);
}

/** DLMF 8.7.3, in which every part vanishes with the shape, so that the complement is accurate too. */
function logLowerForSmallShape(shape: number, x: number, logX: number): number {
  let sum = 0;
  for (let index = 1, power = 1; Math.abs(power) > 1e-18; index++) {
    power *= -x / index;
    sum += power / (shape + index);
  }
  return shape * logX - logFactorial(shape) + Math.log1p(shape * sum);
}

/** Legendre's continued fraction, by Lentz's method. */
function logUpperByFraction(shape: number, x: number): number {
  let value = x - shape + 1;
  for (let level = 1, forward = value, backward = 0; level < mostTerms; level++) {
    const numerator = level * (shape - level);
    const denominator = x - shape + 2 * level + 1;
    backward = 1 / (denominator + numerator * backward);
    forward = denominator + numerator / forward;
    value *= forward * backward;
    if (!(Math.abs(forward * backward - 1) > 4e-16)) break;
  }
  return logPoissonMass(shape, x) + Math.log(shape) - Math.log(value);
}

/** The tail on x's side of a large shape, by Temme's uniform expansion (DLMF 8.12). */
function logNearerTail(shape: number, x: number): number {
  const side = x >= shape ? 1 : -1;
  const exponent = halfDeviance(shape, x);
  const eta = side * Math.sqrt((2 * exponent) / shape);
  const first = -1 / 3 + eta * (1 / 12 + eta * (-2 / 135 + eta * (1 / 864 + eta * (1 / 2835 - (eta * 139) / 777600))));
  const second = -1 / 540 + eta * (-1 / 288 + eta / 378);
  const correction = (side * (first + second / shape)) / Math.sqrt(shape);
  return Math.log(millsRatio(Math.sqrt(2 * exponent)) + correction) - exponent - logRootTwoPi;
}

/** A tail of the gamma distribution with rate 1. `logX` serves callers whose x underflows. */
export function logGammaTail(x: number, isUpperTail: boolean, shape: number, logX = Math.log(Math.max(x, 0))): number {
  if (logX === -Infinity) return logTail(0, isUpperTail);
  if (!(shape > 0) || Number.isNaN(logX)) return Number.NaN;
  if (x === Infinity) return logTail(0, !isUpperTail);
  if (shape > 1e5 && Math.abs(x / shape - 1) < 0.1) return logTail(logNearerTail(shape, x), isUpperTail === x >= shape);
  if (x >= shape + 1) return logTail(logUpperByFraction(shape, x), isUpperTail);
  const isSmall = shape < 1 || x < 1e-300;
  return logTail(isSmall ? logLowerForSmallShape(shape, x, logX) : logLowerBySeries(shape, x), !isUpperTail);
}
