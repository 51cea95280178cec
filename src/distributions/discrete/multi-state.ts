import { matrixExponential } from '../../math/matrix-exponential.js';
import { weightedIndex } from '../../math/variates.js';
import type { TabulatedDistribution } from '../distribution.js';
import { allOf, holds, nonNegative } from '../parameters.js';

export const multiState: TabulatedDistribution = {
  kind: 'tabulated',
  name: 'dmstate',
  summary: 'Where a Markov chain with transition intensities Q is, a time after it was in the state start.',
  parameters: [{ name: 'start' }, { name: 'time' }, { name: 'Q', rank: 2 }],
  ...allOf(
    holds('start >= 1 && start <= length(Q[, 1]) && start == floor(start)', 'start is the number of a row of Q'),
    nonNegative('time'),
    holds('is.intensity(Q)', 'each row of Q sums to 0 and is not negative off the diagonal'),
  ),
  isDiscrete: true,
  lower: '1',
  upper: 'length(Q[, 1])',
  logDensity: `chances <- mexp(time * Q)
    return log(chances[start, x])`,
  sample(random, [start, time, intensities]) {
    const size = intensities.shape[0];
    const chances = new Float64Array(size * size);
    matrixExponential(intensities.values, size, time.values[0], chances);
    return weightedIndex(random, chances.subarray((start.values[0] - 1) * size, start.values[0] * size)) + 1;
  },
};
