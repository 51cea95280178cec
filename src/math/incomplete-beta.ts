// The regularised incomplete beta function, as a logarithm.
import { logBetaKernel } from './gamma.js';
import { logTail } from './logarithms.js';

const mostLevels = 200_000;

/** The continued fraction of DiDonato and Morris (1992, equation 40), by Lentz's method. */
function logLowerByFraction(a: number, b: number, x: number, y: number): number {
  const gap = a * y - b * x + 1;
  let value = (a / (a + 1)) * gap;
  for (let level = 1, forward = value, backward = 0; level < mostLevels; level++) {
    const span = a + (2 * level - 1);
    const shared = level * (b - level) * x;
    const numerator = ((a + (level - 1)) / span) * (((a + b + (level - 1)) * x) / span) * shared;
    const denominator = level + shared / span + ((a + level) / (span + 2)) * (gap + level * (1 + y));
    backward = 1 / (denominator + numerator * backward);
    forward = denominator + numerator / forward;
    value *= forward * backward;
    if (!(Math.abs(forward * backward - 1) > 4e-16)) break;
  }
  return logBetaKernel(a, b, x, y) - Math.log(value);
}

/** A tail of the beta distribution at x, where y = 1 - x is given apart because either may be tiny. */
export function logBetaTail(x: number, y: number, isUpperTail: boolean, a: number, b: number): number {
  if (x <= 0) return logTail(0, isUpperTail);
  if (y <= 0) return logTail(0, !isUpperTail);
  if ((a + 1) * y > (b + 1) * x) return logTail(logLowerByFraction(a, b, x, y), !isUpperTail);
  return logTail(logLowerByFraction(b, a, y, x), isUpperTail);
}
