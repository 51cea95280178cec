// The multivariate normal in its two forms, and the multivariate t.
import type { NumericArray } from '../../math/array.js';
import { cholesky, solveTransposed } from '../../math/linear-algebra.js';
import type { Random } from '../../math/random.js';
import { workspace } from '../../math/workspace.js';
import { studentDivisor } from '../continuous/student.js';
import type { MultivariateDistribution, Parameter } from '../distribution.js';
import { allOf, definite, degreesOfFreedom, holds, location, positive, type Rule, synonyms } from '../parameters.js';

const factorSpace = workspace();

const centre: Parameter = { ...location, rank: 1 };
const overRealVectors = { kind: 'multivariate', constraint: 'real', shape: ['length(mu)'], supports: '1' } as const;

function matrixParameter(name: string, sameAs: readonly string[], inverseName: string): Parameter {
  const inverse = { converts: `inverse(${inverseName})`, valid: definite(inverseName).valid };
  return { name, rank: 2, alternatives: { ...synonyms(...sameAs), [inverseName]: inverse } };
}

const precisionMatrix = matrixParameter('Omega', ['prec', 'tau'], 'cov');

function spreads(name: string): Rule {
  const fits = `length(${name}[, 1]) == length(mu) && length(${name}[1, ]) == length(mu)`;
  return allOf(holds(fits, `${name} has a row and a column for each element of mu`), definite(name));
}

/** Fills `into` with standard normal variates, and gives the matrix's Cholesky factor. */
function startDraw(random: Random, matrix: NumericArray, into: Float64Array): Float64Array {
  const size = matrix.shape[0];
  const factor = factorSpace(size * size);
  cholesky(matrix.values, size, factor);
  for (let row = 0; row < size; row++) into[row] = random.normal();
  return factor;
}

function drawByPrecision(random: Random, [mu, omega]: readonly NumericArray[], by: number, into: Float64Array): void {
  const size = mu.values.length;
  solveTransposed(startDraw(random, omega, into), size, into);
  for (let row = 0; row < size; row++) into[row] = mu.values[row] + into[row] / by;
}

const squaredDistance = 'inprod(x - mu, Omega %*% (x - mu))';
const logTwoPi = '1.8378770664093453';

export const multivariateNormal: MultivariateDistribution = {
  ...overRealVectors,
  name: 'dmnorm',
  summary: 'Multivariate normal, with mean mu and precision matrix Omega.',
  parameters: [centre, precisionMatrix],
  ...spreads('Omega'),
  logDensity: `0.5 * (logdet(Omega) - length(mu) * ${logTwoPi}) - 0.5 * ${squaredDistance}`,
  sample: (random, parameters, into) => drawByPrecision(random, parameters, 1, into),
};

export const normalByCovariance: MultivariateDistribution = {
  ...overRealVectors,
  name: 'dmnorm.vcov',
  summary: 'Multivariate normal, with mean mu and covariance matrix Sigma.',
  parameters: [centre, matrixParameter('Sigma', ['cov'], 'prec')],
  ...spreads('Sigma'),
  // A sum of squares cannot cancel, as a form in the inverse does when Sigma is nearly singular.
  logDensity: `-0.5 * (logdet(Sigma) + length(mu) * ${logTwoPi}) - 0.5 * sum((chol.inverse(Sigma) %*% (x - mu))^2)`,
  sample(random, [mu, sigma], into) {
    const size = mu.values.length;
    const factor = startDraw(random, sigma, into);
    for (let row = size - 1; row >= 0; row--) {
      let sum = mu.values[row];
      for (let column = 0; column <= row; column++) sum += factor[row * size + column] * into[column];
      into[row] = sum;
    }
  },
};

export const multivariateStudent: MultivariateDistribution = {
  ...overRealVectors,
  name: 'dmt',
  summary: 'Multivariate t, with location mu, scale matrix inverse(Omega) and k degrees of freedom.',
  parameters: [centre, precisionMatrix, degreesOfFreedom],
  ...allOf(spreads('Omega'), positive('k')),
  logDensity: `(logrising(k / 2, length(mu) / 2) + 0.5 * (logdet(Omega) - length(mu) * log(k * 3.141592653589793))) -
    (k + length(mu)) / 2 * log1p(${squaredDistance} / k)`,
  sample: (random, parameters, into) =>
    drawByPrecision(random, parameters, studentDivisor(random, parameters[2].values[0]), into),
};
