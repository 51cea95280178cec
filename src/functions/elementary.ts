// Rounding, powers, logarithms and trigonometry.
import { log1pExp } from '../math/logarithms.js';
import { roundToDigits } from '../math/rounding.js';
import { derived, primitive } from './entries.js';
import type { LanguageFunction } from './function.js';

export const elementary: readonly LanguageFunction[] = [
  primitive('abs', ['x'], 'Absolute value.', Math.abs),
  primitive('sqrt', ['x'], 'Square root.', Math.sqrt),
  primitive('floor', ['x'], 'Rounds down.', Math.floor),
  primitive('ceiling', ['x'], 'Rounds up.', Math.ceil),
  primitive('trunc', ['x'], 'Rounds towards 0.', Math.trunc),
  // This is what JAGS computes, though its manual sends a negative half away from 0.
  derived('round', ['x'], 'The nearest whole number; a half goes up.', 'floor(x + 0.5)'),
  primitive('dround', ['t', 'digits'], 't to a number of decimal places.', roundToDigits),
  derived('step', ['x'], '1 where x >= 0, and 0 elsewhere.', 'x >= 0'),
  primitive('pmin', ['x', 'y'], 'The smaller, element by element.', Math.min),
  primitive('pmax', ['x', 'y'], 'The larger, element by element.', Math.max),
  primitive('exp', ['x'], 'Exponential.', Math.exp),
  primitive('expm1', ['x'], 'exp(x) - 1, accurate near 0.', Math.expm1),
  primitive('log', ['x'], 'Natural logarithm.', Math.log),
  primitive('log1p', ['x'], 'log(1 + x), accurate near 0.', Math.log1p),
  primitive('log1pexp', ['x'], 'log(1 + exp(x)), without overflow.', log1pExp),
  derived('xlogy', ['x', 'y'], 'x * log(y), and 0 where x is 0.', 'ifelse(x == 0, 0, x * log(y))'),
  derived('xlog1py', ['x', 'y'], 'x * log1p(y), and 0 where x is 0.', 'ifelse(x == 0, 0, x * log1p(y))'),
  primitive('sin', ['x'], 'Sine.', Math.sin),
  primitive('cos', ['x'], 'Cosine.', Math.cos),
  primitive('tan', ['x'], 'Tangent.', Math.tan),
  primitive('sinh', ['x'], 'Hyperbolic sine.', Math.sinh),
  primitive('cosh', ['x'], 'Hyperbolic cosine.', Math.cosh),
  primitive('tanh', ['x'], 'Hyperbolic tangent.', Math.tanh),
  primitive(['arcsin', 'asin'], ['x'], 'Inverse sine.', Math.asin),
  primitive(['arccos', 'acos'], ['x'], 'Inverse cosine.', Math.acos),
  primitive(['arctan', 'atan'], ['x'], 'Inverse tangent.', Math.atan),
  primitive(['arcsinh', 'asinh'], ['x'], 'Inverse hyperbolic sine.', Math.asinh),
  primitive(['arccosh', 'acosh'], ['x'], 'Inverse hyperbolic cosine.', Math.acosh),
  primitive(['arctanh', 'atanh'], ['x'], 'Inverse hyperbolic tangent.', Math.atanh),
];
