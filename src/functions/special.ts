// Link functions, their inverses, and the relatives of the gamma function.
import { logGamma } from '../math/gamma.js';
import { inverseLogit } from '../math/logarithms.js';
import { logNormalCdf, normalCdf, normalQuantile } from '../math/normal.js';
import { derived, primitive } from './entries.js';
import type { LanguageFunction } from './function.js';

export const special: readonly LanguageFunction[] = [
  derived('logit', ['p'], 'Log odds.', 'log(p) - log1p(-p)'),
  primitive('ilogit', ['x'], 'The inverse of logit.', inverseLogit),
  derived('cloglog', ['p'], 'Complementary log-log: log(-log(1 - p)).', 'log(-log1p(-p))'),
  derived('icloglog', ['x'], 'The inverse of cloglog.', '-expm1(-exp(x))'),
  primitive('probit', ['p'], 'Standard normal quantile.', (p) => normalQuantile(Math.log(p))),
  primitive('phi', ['x'], 'Standard normal distribution function.', normalCdf),
  primitive('logphi', ['x'], 'log(phi(x)), accurate in both tails.', logNormalCdf),
  primitive('loggam', ['x'], 'Logarithm of the gamma function, for x > 0.', logGamma),
  derived('logfact', ['x'], 'Logarithm of the factorial, for x > -1.', 'loggam(x + 1)'),
  // For a large x the two log gammas cancel, so Stirling's series is subtracted term by term.
  derived(
    'logrising',
    ['x', 'n'],
    'loggam(x + n) - loggam(x), for n >= 0, accurate for large x.',
    `ifelse(x < 1e5, loggam(x + n) - loggam(x),
      n * log(x) + ((x + n - 0.5) * log1p(n / x) - n) - n / (12 * x * (x + n)))`,
  ),
  derived(
    'logbeta',
    ['a', 'b'],
    'Logarithm of the beta function.',
    'loggam(pmin(a, b)) - logrising(pmax(a, b), pmin(a, b))',
  ),
  derived('logchoose', ['n', 'k'], 'Logarithm of the binomial coefficient.', 'logrising(n - k + 1, k) - logfact(k)'),
];
