// Families over precision and covariance matrices.
import { crossProduct, inverseCholesky, multiply } from '../../math/linear-algebra.js';
import type { Random } from '../../math/random.js';
import { gammaVariate } from '../../math/variates.js';
import { workspace } from '../../math/workspace.js';
import type { Formula, MultivariateDistribution } from '../distribution.js';
import { allOf, allPositive, definite, degreesOfFreedom, holds, infinity, positive, synonyms } from '../parameters.js';

const [bartlettSpace, rootSpace, productSpace] = [workspace(), workspace(), workspace()];

/**
 * With few degrees of freedom a draw can be singular to the precision of a double, and so outside the support.
 * Raising its diagonal by some units of the last place brings it back.
 */
export function liftDiagonal(matrix: Float64Array, size: number): void {
  for (let cell = 0; cell < size * size; cell += size + 1) matrix[cell] *= 1 + 8 * size * Number.EPSILON;
}

/** A Wishart draw with mean k Mᵀ M, for the matrix M in `root`, by Bartlett's decomposition. */
function drawWishart(random: Random, root: Float64Array, size: number, k: number, into: Float64Array): void {
  const [bartlett, product] = [bartlettSpace(size * size), productSpace(size * size)];
  for (let row = 0; row < size; row++) {
    for (let column = 0; column < size; column++) bartlett[row * size + column] = column > row ? random.normal() : 0;
    bartlett[row * size + row] = Math.sqrt(gammaVariate(random, (k - row) / 2, 0.5));
  }
  multiply(bartlett, root, size, product);
  crossProduct(product, size, into);
  liftDiagonal(into, size);
}

/** The logarithm of the multivariate gamma function of dimension `size`, at half of `degrees`. */
function logMultiGamma(degrees: Formula, size: Formula): Formula {
  return `(${size} * (${size} - 1) / 4 * 1.1447298858494002 + sum(loggam((${degrees} + 1 - (1:${size})) / 2)))`;
}

const overDefiniteMatrices = { kind: 'multivariate', constraint: 'covariance', supports: definite('x').valid } as const;
const order = 'length(R[, 1])';

export const wishart: MultivariateDistribution = {
  ...overDefiniteMatrices,
  name: 'dwish',
  summary: 'Wishart, with k degrees of freedom and mean k * inverse(R).',
  parameters: [
    {
      name: 'R',
      rank: 2,
      alternatives: { ...synonyms('rate'), scale: { converts: 'inverse(scale)', valid: definite('scale').valid } },
    },
    degreesOfFreedom,
  ],
  ...allOf(
    definite('R'),
    holds(`k > ${order} - 1 && k < ${infinity}`, 'k is finite and above the number of rows of R less 1'),
  ),
  shape: [order, order],
  logDensity: `(k / 2 * (logdet(R) - ${order} * log(2)) - ${logMultiGamma('k', order)}) +
    (k - ${order} - 1) / 2 * logdet(x) - 0.5 * sum(R * x)`,
  sample(random, [rate, k], into) {
    const size = rate.shape[0];
    const root = rootSpace(size * size);
    inverseCholesky(rate.values, size, root);
    drawWishart(random, root, size, k.values[0], into);
  },
};

/** Huang and Wand (2013): Wishart with k + size - 1 degrees and R = 2 k diag(b), where b is gamma(1/2, 1 / s²). */
export const scaledWishart: MultivariateDistribution = {
  ...overDefiniteMatrices,
  name: 'dscaled.wishart',
  summary: 'A precision matrix whose standard deviations are half-t, with scales s and k degrees of freedom.',
  parameters: [{ name: 's', rank: 1, alternatives: synonyms('scale') }, degreesOfFreedom],
  ...allOf(allPositive('s'), positive('k')),
  shape: ['length(s)', 'length(s)'],
  logDensity: `degrees <- k + length(s) - 1
    each <- loggam((degrees + 1) / 2) - loggam(0.5)
    constant <- length(s) * each + degrees / 2 * sum(log(k * s * s)) - ${logMultiGamma('degrees', 'length(s)')}
    return constant + (k - 2) / 2 * logdet(x) - (degrees + 1) / 2 * sum(log1p(k * s * s * diagonal.of(x)))`,
  sample(random, [{ values: scales }, degrees], into) {
    const [size, k] = [scales.length, degrees.values[0]];
    const root = rootSpace(size * size).fill(0);
    for (let row = 0; row < size; row++) {
      root[row * size + row] = 1 / (scales[row] * Math.sqrt(2 * k * gammaVariate(random, 0.5, 1)));
    }
    drawWishart(random, root, size, k + size - 1, into);
  },
};
