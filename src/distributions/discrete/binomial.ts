import { logBetaTail } from '../../math/incomplete-beta.js';
import { discreteQuantile } from '../../math/inversion.js';
import { logTail } from '../../math/logarithms.js';
import { binomialVariate } from '../../math/variates.js';
import type { Parameter, ScalarDistribution } from '../distribution.js';
import { allOf, count, probability, synonyms } from '../parameters.js';

export const chance: Parameter = { name: 'p', alternatives: synonyms('prob') };
export const trials: Parameter = { name: 'n', alternatives: synonyms('size') };

function logCdf(x: number, isUpperTail: boolean, p: number, n: number): number {
  if (x < 0 || x >= n) return logTail(0, isUpperTail === x < 0);
  const successes = Math.floor(x);
  return logBetaTail(p, 1 - p, !isUpperTail, successes + 1, n - successes);
}

function quantile(logProbability: number, isUpperTail: boolean, p: number, n: number): number {
  const tail = (x: number, isUpper: boolean): number => logCdf(x, isUpper, p, n);
  return discreteQuantile(tail, logProbability, isUpperTail, [p === 1 ? n : 0, p === 0 ? 0 : n], n * p);
}

export const binomial: ScalarDistribution = {
  kind: 'scalar',
  name: 'dbin',
  aliases: ['dbinom'],
  summary: 'Binomial: the successes in n trials, each with chance p.',
  parameters: [chance, trials],
  ...allOf(probability('p'), count('n')),
  isDiscrete: true,
  lower: '0',
  upper: 'n',
  logDensity: 'logchoose(n, x) + (xlogy(x, p) + xlog1py(n - x, -p))',
  sample: binomialVariate,
  logCdf,
  quantile,
};

export const bernoulli: ScalarDistribution = {
  kind: 'scalar',
  name: 'dbern',
  summary: 'Bernoulli: 1 with chance p, and otherwise 0.',
  parameters: [chance],
  ...probability('p'),
  isDiscrete: true,
  lower: '0',
  upper: '1',
  logDensity: 'ifelse(x == 1, log(p), log1p(-p))',
  sample: (random, p) => (random.uniform() < p ? 1 : 0),
  logCdf: (x, isUpperTail, p) => logCdf(x, isUpperTail, p, 1),
  quantile: (logProbability, isUpperTail, p) => quantile(logProbability, isUpperTail, p, 1),
};
