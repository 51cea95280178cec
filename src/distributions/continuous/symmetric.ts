import { logComplement } from '../../math/logarithms.js';
import type { ScalarDistribution } from '../distribution.js';

/** A distribution that is symmetric about 0, described by its upper half. `shape` is the family's third parameter. */
interface UpperHalf {
  /** The scale, from the family's second parameter. */
  scale(spread: number): number;
  /** log P(Z > z), for z ≥ 0. */
  logTail(z: number, shape: number): number;
  /** The inverse of `logTail`. */
  distance(logProbability: number, shape: number): number;
}

/** The distribution function and the quantiles of a family whose parameters begin with a location and a spread. */
export function symmetric(half: UpperHalf): Required<Pick<ScalarDistribution, 'logCdf' | 'quantile'>> {
  return {
    logCdf(x, isUpperTail, centre, spread, shape) {
      const z = (isUpperTail ? x - centre : centre - x) / half.scale(spread);
      return z >= 0 ? half.logTail(z, shape) : logComplement(half.logTail(-z, shape));
    },
    quantile(logProbability, isUpperTail, centre, spread, shape) {
      if (logProbability === -Math.LN2) return centre;
      const isSmaller = logProbability < -Math.LN2;
      const distance = half.distance(isSmaller ? logProbability : logComplement(logProbability), shape);
      return centre + (isSmaller === isUpperTail ? distance : -distance) * half.scale(spread);
    },
  };
}
