// A distribution as a statement gives it: with its arguments evaluated, converted and put in order, and its bounds.
import type { Distribution } from '../distributions/distribution.js';
import { distributions } from '../distributions/registry.js';
import { logMassBetween, sampleBetween } from '../distributions/truncation.js';
import { sizeOf } from '../math/array.js';
import type { Random } from '../math/random.js';
import { Problem } from '../problem/problem.js';
import type { DistributionCall, Expression } from '../spec/model.js';
import { areValid, logDensityOf, rankedParameters, shapeOfDraw, supportOf } from './density.js';
import { evaluate, type Scope } from './expression.js';
import { evaluateFormula } from './formula.js';
import { anyRandom, Impossible, isTrue, numberOf, requireSameShape, type Value } from './value.js';

export interface Law {
  readonly shape: readonly number[];
  logDensity(x: Value): number;
  /** NaN where the parameters are not valid, the bounds hold no mass, or the family is improper. */
  sample(random: Random): ArrayLike<number>;
}

type Interval = readonly [lower: number, upper: number];

function parametersOf(family: Distribution, call: DistributionCall, scope: Scope): Value[] {
  const misfit = new Problem('wrong-arguments', `The arguments do not fit the parameters of ${call.name}.`, call.at);
  if (call.arguments.length !== family.parameters.length) throw misfit;
  const positional = call.arguments.filter(({ name }) => name === undefined);
  const stated = family.parameters.map(({ name, alternatives = {} }) => {
    const names = [name, ...Object.keys(alternatives)];
    const given = call.arguments.find((argument) => names.includes(argument.name ?? '')) ?? positional.shift();
    if (given === undefined) throw misfit;
    return [given.name ?? name, evaluate(given.value, scope)] as const;
  });
  // A conversion may read other parameters, as that of a Weibull scale reads the shape.
  const bindings = Object.fromEntries(stated);
  return stated.map(([name, value], index) => {
    const alternative = family.parameters[index].alternatives?.[name];
    if (alternative === undefined) return value;
    const { converts, valid = '1' } = alternative;
    if (!isTrue(evaluateFormula(valid, bindings))) throw new Impossible(`${call.name} requires ${valid}.`);
    return { ...evaluateFormula(converts, bindings), isRandom: value.isRandom };
  });
}

/** The mass of each whole number within the bounds, for a family such as `dcat` that has no distribution function. */
function massesWithin(
  family: Distribution,
  parameters: readonly Value[],
  [lower, upper]: Interval,
): [number, number][] {
  const [first, last] = supportOf(family, parameters);
  if (family.kind !== 'tabulated' || !family.isDiscrete || !Number.isFinite(last - first)) {
    throw new Problem('cannot-truncate', `${family.name} cannot be truncated.`);
  }
  return Array.from({ length: last - first + 1 }, (_, offset) => first + offset)
    .filter((x) => x >= lower && x <= upper)
    .map((x) => [x, Math.exp(logDensityOf(family, x, parameters))]);
}

function logMass(family: Distribution, parameters: readonly Value[], bounds: Interval): number {
  if (family.kind === 'scalar') return logMassBetween(family, ...bounds, ...parameters.map(numberOf));
  return Math.log(massesWithin(family, parameters, bounds).reduce((sum, [, mass]) => sum + mass, 0));
}

function sampleOne(family: Distribution, parameters: readonly Value[], bounds: Interval, random: Random): number {
  if (family.kind === 'scalar') return sampleBetween(family, random, ...bounds, ...parameters.map(numberOf));
  if (family.kind === 'tabulated' && !bounds.some(Number.isFinite)) return family.sample(random, parameters);
  let remaining = random.uniform() * Math.exp(logMass(family, parameters, bounds));
  for (const [x, mass] of massesWithin(family, parameters, bounds)) {
    remaining -= mass;
    if (remaining < 0) return x;
  }
  return Number.NaN;
}

/** A sum of fractions depends on the order of its terms, in its last places. */
const sumTolerance = 1e-8;

/** `dsum` and `sum` take any number of operands, so they are functions and no families. All the mass is on the value. */
function lawOfSum({ name, arguments: given, at }: DistributionCall, scope: Scope): Law {
  const { shape, values } = evaluate({ kind: 'call', name, operands: given.map(({ value }) => value), at }, scope);
  return {
    shape,
    logDensity(x) {
      requireSameShape(x.shape, shape);
      const isMet = x.values.every((y, offset) => Math.abs(y - values[offset]) <= sumTolerance * (1 + Math.abs(y)));
      return isMet ? 0 : -Infinity;
    },
    sample: () => values,
  };
}

export function lawOf(call: DistributionCall, scope: Scope): Law {
  if (call.name === 'dsum' || call.name === 'sum') return lawOfSum(call, scope);
  const family = distributions.get(call.name);
  if (family === undefined) throw new Problem('unknown-distribution', `There is no family ${call.name}.`, call.at);
  const given = parametersOf(family, call, scope);
  const parameters = rankedParameters(family, given);
  const [lower, upper] = [call.bounds?.lower, call.bounds?.upper].map(
    (bound?: Expression) => bound && evaluate(bound, scope),
  );
  const bounds: Interval = [lower ? numberOf(lower) : -Infinity, upper ? numberOf(upper) : Infinity];
  const isDivided = (lower ?? upper) && (call.bounds?.kind === 'truncated' || !anyRandom([...given, lower, upper]));
  const shape = shapeOfDraw(family, parameters);
  return {
    shape,
    logDensity(x) {
      if (!x.values.every((number) => number >= bounds[0] && number <= bounds[1])) return -Infinity;
      const whole = logDensityOf(family, x, parameters);
      if (!isDivided || whole === -Infinity) return whole;
      const kept = logMass(family, parameters, bounds);
      return kept === -Infinity ? kept : whole - kept;
    },
    sample(random) {
      const draw = new Float64Array(sizeOf(shape)).fill(Number.NaN);
      if (!areValid(family, parameters)) return draw;
      if (family.kind !== 'multivariate') return [sampleOne(family, parameters, bounds, random)];
      family.sample(random, parameters, draw);
      return draw;
    },
  };
}
