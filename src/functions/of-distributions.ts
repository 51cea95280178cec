// The functions that go with each family: for dnorm, they are logdensity.norm, dnorm, pnorm and qnorm.
import type { Distribution, Formula, ScalarDistribution } from '../distributions/distribution.js';
import { impossible, infinity } from '../distributions/parameters.js';
import { families } from '../distributions/registry.js';
import { derived, internal, primitive } from './entries.js';
import type { DerivedFunction, LanguageFunction } from './function.js';

const notANumber: Formula = '(0 / 0)';

function nameOf(prefix: string, familyName: string): string {
  return prefix + familyName.slice(1);
}

function operandsOf(family: Distribution): string[] {
  return ['x', ...family.parameters.map(({ name }) => name)];
}

function callOf(prefix: string, family: Distribution): Formula {
  return `${nameOf(prefix, family.name)}(${operandsOf(family).join(', ')})`;
}

function ranksOf(family: Distribution): DerivedFunction['ranks'] {
  if (family.kind === 'scalar') return undefined;
  const own = family.kind === 'tabulated' ? 0 : family.shape.length === 1 ? 1 : 2;
  return [own, ...family.parameters.map(({ rank = 0 }) => rank)];
}

function companion(prefix: string, family: Distribution, summary: string, formula: Formula): DerivedFunction {
  return {
    ...derived(nameOf(prefix, family.name), operandsOf(family), summary, formula),
    aliases: family.aliases?.map((alias) => nameOf(prefix, alias)),
    ranks: ranksOf(family),
    family: family.name,
  };
}

function supportOf(family: Distribution): Formula {
  if (family.kind === 'multivariate') return `max(abs(x)) < ${infinity} && (${family.supports})`;
  const { lower, upper, isDiscrete } = family;
  const tests = [lower && `x >= (${lower})`, upper && `x <= (${upper})`, isDiscrete && 'x == floor(x)'];
  return [`abs(x) < ${infinity}`, ...tests].filter(Boolean).join(' && ');
}

function whereValid(family: Distribution, formula: Formula): Formula {
  const fits = family.kind === 'multivariate' ? `length(x) == (${family.shape.join(') * (')}) && ` : '';
  return `ifelse(${fits}${family.valid}, ${formula}, ${notANumber})`;
}

function densities(family: Distribution): LanguageFunction[] {
  const isNumber = family.kind === 'multivariate' ? 'min(x == x)' : 'x == x';
  const outside = `ifelse(${isNumber}, ${impossible}, ${notANumber})`;
  const checked = whereValid(family, `ifelse(${supportOf(family)}, ${callOf('unchecked.d', family)}, ${outside})`);
  const entries = [
    // A function of its own, because the formula may be several statements.
    internal(companion('unchecked.d', family, `The formula of ${family.name}.`, family.logDensity)),
    companion('logdensity.', family, `The log density of ${family.name} at x.`, checked),
  ];
  // The name of an observable function is taken by that function.
  if (family.kind !== 'multivariate' && family.isObservableFunction) return entries;
  const density = `exp(${callOf('logdensity.', family)})`;
  return [...entries, companion('d', family, `The density of ${family.name} at x.`, density)];
}

function tails(family: ScalarDistribution): LanguageFunction[] {
  const { name, logCdf, quantile } = family;
  if (logCdf === undefined || quantile === undefined) return [];
  const unchecked = (prefix: string, evaluate: (...operands: number[]) => number): LanguageFunction =>
    internal(primitive(nameOf(prefix, name), operandsOf(family), `Part of the functions of ${name}.`, evaluate));
  const probability = `ifelse(x == x, exp(${callOf('unchecked.logp', family)}), ${notANumber})`;
  const point = `ifelse(x >= 0 && x <= 1, ${callOf('unchecked.q', family)}, ${notANumber})`;
  return [
    unchecked('unchecked.logp', (x, ...parameters) => logCdf(x, false, ...parameters)),
    unchecked('unchecked.q', (x, ...parameters) => quantile(Math.log(x), false, ...parameters)),
    companion('p', family, `The probability that ${name} is at most x.`, whereValid(family, probability)),
    companion('q', family, `The quantile of ${name} at the probability x.`, whereValid(family, point)),
  ];
}

export const ofDistributions: readonly LanguageFunction[] = families.flatMap((family) => [
  ...densities(family),
  ...(family.kind === 'scalar' ? tails(family) : []),
]);
