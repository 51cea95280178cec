// Log densities that are sums or integrals, which no formula states.
import { logUrnProbability } from '../math/hypergeometric.js';
import { logNoncentralChiSquaredDensity, logNoncentralStudentDensity } from '../math/noncentral.js';
import { internal, primitive } from './entries.js';
import type { LanguageFunction } from './function.js';

export const series: readonly LanguageFunction[] = [
  primitive('series.hyper', ['x', 'n1', 'n2', 'm1', 'psi'], 'Hypergeometric log mass.', (x, n1, n2, m1, psi) =>
    logUrnProbability([n1, n2, m1, psi], x, x),
  ),
  primitive(
    'series.nchisqr',
    ['x', 'k', 'delta'],
    'Non-central chi-squared log density.',
    logNoncentralChiSquaredDensity,
  ),
  primitive('integral.nt', ['t', 'k', 'delta'], 'Non-central t log density.', logNoncentralStudentDensity),
].map(internal);
