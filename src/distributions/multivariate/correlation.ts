// The family of Lewandowski, Kurowicka and Joe (2009) over correlation matrices.
import { crossProduct } from '../../math/linear-algebra.js';
import { gammaVariate } from '../../math/variates.js';
import { workspace } from '../../math/workspace.js';
import type { MultivariateDistribution } from '../distribution.js';
import { allOf, count, definite, holds, positive, synonyms } from '../parameters.js';
import { liftDiagonal } from './wishart.js';

const factorSpace = workspace();

export const correlation: MultivariateDistribution = {
  kind: 'multivariate',
  name: 'dlkj',
  summary: 'A correlation matrix with size rows, whose density is in proportion to its determinant to the eta - 1.',
  parameters: [{ name: 'eta', alternatives: synonyms('shape') }, { name: 'size' }],
  ...allOf(positive('eta'), holds(`${count('size').valid} && size >= 1`, 'size is a whole number from 1')),
  constraint: 'correlation',
  shape: ['size', 'size'],
  supports: `max(abs(diagonal.of(x) - 1)) <= 1e-8 && ${definite('x').valid}`,
  // A partial correlation with `later` variables after it has density (1 - r²)^(eta + (later - 3) / 2) / B.
  logDensity: `later <- 1:(size - 1)
    return (eta - 1) * logdet(x) - sum(later * logbeta(eta + (later - 1) / 2, 0.5))`,
  // The onion method: each column of the upper Cholesky factor is a direction, drawn apart from the others.
  sample(random, [eta, rows], into) {
    const size = rows.values[0];
    const factor = factorSpace(size * size).fill(0);
    for (let column = 0; column < size; column++) {
      let squares = gammaVariate(random, eta.values[0] + (size - 1 - column) / 2, 0.5);
      factor[column * size + column] = Math.sqrt(squares);
      for (let row = 0; row < column; row++) {
        factor[row * size + column] = random.normal();
        squares += factor[row * size + column] ** 2;
      }
      for (let row = 0; row <= column; row++) factor[row * size + column] /= Math.sqrt(squares);
    }
    crossProduct(factor, size, into);
    liftDiagonal(into, size);
    // Shrinking the correlations by the same factor keeps the lift, with a diagonal of exactly 1.
    const lifted = into[0];
    for (let cell = 0; cell < size * size; cell++) into[cell] = cell % (size + 1) === 0 ? 1 : into[cell] / lifted;
  },
};
