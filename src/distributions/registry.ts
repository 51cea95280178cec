// Every family of the model language.
import { byName } from './by-name.js';
import { beta } from './continuous/beta.js';
import { doubleExponential } from './continuous/double-exponential.js';
import { exponential, pareto, weibull } from './continuous/exponential.js';
import { chiSquared, gamma, inverseGamma } from './continuous/gamma.js';
import { generalisedGamma } from './continuous/generalised-gamma.js';
import { logistic } from './continuous/logistic.js';
import { noncentralChiSquared, noncentralStudent } from './continuous/noncentral.js';
import { logNormal, normal } from './continuous/normal.js';
import { normalMixture } from './continuous/normal-mixture.js';
import { cauchy, student } from './continuous/student.js';
import { flat, halfFlat, uniform } from './continuous/uniform.js';
import { scaledGamma, varianceRatio } from './continuous/variance-ratio.js';
import { betaBinomial } from './discrete/beta-binomial.js';
import { bernoulli, binomial } from './discrete/binomial.js';
import { categorical } from './discrete/categorical.js';
import { hypergeometric } from './discrete/hypergeometric.js';
import { multiState } from './discrete/multi-state.js';
import { negativeBinomial } from './discrete/negative-binomial.js';
import { orderedLogit, orderedProbit } from './discrete/ordered.js';
import { poisson } from './discrete/poisson.js';
import type { Distribution } from './distribution.js';
import { correlation } from './multivariate/correlation.js';
import { multinomial, subset } from './multivariate/counts.js';
import { dirichlet } from './multivariate/dirichlet.js';
import { multivariateNormal, multivariateStudent, normalByCovariance } from './multivariate/normal.js';
import { scaledWishart, wishart } from './multivariate/wishart.js';
import { interval, rounded } from './observable.js';

/** Each family once, in the order of the manual. */
export const families: readonly Distribution[] = [
  beta,
  cauchy,
  chiSquared,
  doubleExponential,
  exponential,
  flat,
  gamma,
  generalisedGamma,
  halfFlat,
  inverseGamma,
  logistic,
  logNormal,
  noncentralChiSquared,
  noncentralStudent,
  normal,
  normalMixture,
  pareto,
  scaledGamma,
  student,
  uniform,
  varianceRatio,
  weibull,
  bernoulli,
  betaBinomial,
  binomial,
  categorical,
  hypergeometric,
  multiState,
  negativeBinomial,
  orderedLogit,
  orderedProbit,
  poisson,
  correlation,
  dirichlet,
  multinomial,
  multivariateNormal,
  normalByCovariance,
  multivariateStudent,
  subset,
  scaledWishart,
  wishart,
  interval,
  rounded,
];

export const distributions: ReadonlyMap<string, Distribution> = byName(families);
