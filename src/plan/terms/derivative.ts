// The partial derivatives of the primitives, as terms.
import { logRootTwoPi } from '../../math/logarithms.js';
import { apply, choose, minus, plus, times } from './apply.js';
import { constant, one, type Term, zero } from './term.js';

/** From the result and the operands, the partial derivative by each operand. */
type Rule = (result: Term, ...operands: Term[]) => Term[];

const over = (x: Term, y: Term): Term => apply('/', x, y);
const inverse = (x: Term): Term => over(one, x);
const negate = (x: Term): Term => apply('negate', x);
const square = (x: Term): Term => times(x, x);
const logNormalDensity = (x: Term): Term => plus(times(square(x), constant(-0.5)), -logRootTwoPi);
const chosen = (test: Term): Term[] => [test, minus(one, test)];

const rules: Readonly<Record<string, Rule>> = {
  '+': () => [one, one],
  '-': () => [one, constant(-1)],
  '*': (_result, x, y) => [y, x],
  '/': (result, _x, y) => [inverse(y), negate(times(result, inverse(y)))],
  negate: () => [constant(-1)],
  abs: (_result, x) => [choose(apply('<', x, zero), constant(-1), one)],
  sqrt: (result) => [times(constant(0.5), inverse(result))],
  // At a base of 0 the general forms are 0 times infinity.
  pow: (result, base, power) => [
    choose(apply('==', base, zero), apply('==', power, one), over(times(power, result), base)),
    choose(apply('==', base, zero), zero, times(result, apply('log', base))),
  ],
  pmax: (_result, x, y) => chosen(apply('>=', x, y)),
  pmin: (_result, x, y) => chosen(apply('<=', x, y)),
  exp: (result) => [result],
  expm1: (result) => [plus(result, 1)],
  log: (_result, x) => [inverse(x)],
  log1p: (_result, x) => [inverse(plus(x, 1))],
  log1pexp: (_result, x) => [apply('ilogit', x)],
  ilogit: (result, x) => [times(result, apply('ilogit', negate(x)))],
  phi: (_result, x) => [apply('exp', logNormalDensity(x))],
  logphi: (result, x) => [apply('exp', minus(logNormalDensity(x), result))],
  probit: (result) => [apply('exp', negate(logNormalDensity(result)))],
  loggam: (_result, x) => [apply('digamma', x)],
  sin: (_result, x) => [apply('cos', x)],
  cos: (_result, x) => [negate(apply('sin', x))],
  tan: (result) => [plus(square(result), 1)],
  sinh: (_result, x) => [apply('cosh', x)],
  cosh: (_result, x) => [apply('sinh', x)],
  tanh: (result) => [minus(one, square(result))],
  arcsin: (_result, x) => [inverse(apply('sqrt', minus(one, square(x))))],
  arccos: (_result, x) => [negate(inverse(apply('sqrt', minus(one, square(x)))))],
  arctan: (_result, x) => [inverse(plus(square(x), 1))],
};

/** Those that are flat wherever they have a derivative. */
export const stepFunctions: ReadonlySet<string> = new Set([
  '<',
  '<=',
  '>',
  '>=',
  '==',
  '!=',
  '&&',
  '||',
  '!',
  'floor',
  'ceiling',
  'trunc',
  'dround',
]);

/** For distribution functions, quantiles and the like. The step is relative, so that a positive parameter stays so. */
function centralDifference(name: string, operands: readonly Term[], place: number): Term {
  const operand = operands[place];
  const step = times(choose(apply('==', operand, zero), one, apply('abs', operand)), constant(1e-6));
  const at = (moved: Term): Term => apply(name, ...operands.with(place, moved));
  return over(minus(at(plus(operand, step)), at(minus(operand, step))), times(step, constant(2)));
}

export function partialOf(term: Term & { op: 'apply' }, place: number): Term {
  const { name, operands } = term;
  if (stepFunctions.has(name)) return zero;
  return Object.hasOwn(rules, name) ? rules[name](term, ...operands)[place] : centralDifference(name, operands, place);
}
