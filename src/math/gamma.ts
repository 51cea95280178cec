// The log gamma function, and the saddle-point forms of Loader (2000) that stay accurate for huge arguments.
import { logRootTwoPi } from './logarithms.js';

const asymptoticFrom = 10;

/** Stirling's series (DLMF 5.11.1) without its leading terms. */
function stirlingSeries(x: number): number {
  const r = 1 / (x * x);
  const rest = 1 / 1680 - r * (1 / 1188 - r * (691 / 360360 - r / 156));
  return (1 / 12 - r * (1 / 360 - r * (1 / 1260 - r * rest))) / x;
}

/** For x ≥ 0, and NaN below. */
export function logGamma(x: number): number {
  if (!(x >= 0)) return Number.NaN;
  if (x === Infinity) return x;
  if (x === 1 || x === 2) return 0;
  let shifted = x;
  let product = 1;
  while (shifted < asymptoticFrom) product *= shifted++;
  return (shifted - 0.5) * Math.log(shifted) - shifted + logRootTwoPi + stirlingSeries(shifted) - Math.log(product);
}

/** log x!, which keeps its relative accuracy near 0 (DLMF 5.7.3). */
export function logFactorial(x: number): number {
  if (Math.abs(x) > 1e-3) return logGamma(x + 1);
  return x * (-0.5772156649015329 + x * (0.8224670334241132 + x * (-0.4006856343865314 + x * 0.2705808084277845)));
}

/** log x! less Stirling's approximation to it. */
function stirlingError(x: number): number {
  return x >= asymptoticFrom ? stirlingSeries(x) : logGamma(x + 1) - (x + 0.5) * Math.log(x) + x - logRootTwoPi;
}

/** x log(x / mean) + mean - x, without cancellation where the two are close. */
export function halfDeviance(x: number, mean: number): number {
  const ratio = (x - mean) / (x + mean);
  if (!(Math.abs(ratio) < 0.1)) {
    const logRatio = Math.log(x / mean);
    return x * (Number.isFinite(logRatio) ? logRatio : Math.log(x) - Math.log(mean)) + mean - x;
  }
  let series = 0;
  for (let power = 17; power >= 3; power -= 2) series = (series + 1 / power) * ratio * ratio;
  return (x - mean) * ratio + 2 * ratio * series * x;
}

/** log(mean^count exp(-mean) / count!), for any real count ≥ 0. */
export function logPoissonMass(count: number, mean: number): number {
  if (count === 0) return -mean;
  return -halfDeviance(count, mean) - stirlingError(count) - 0.5 * Math.log(count) - logRootTwoPi;
}

/** log(x^a y^b / B(a, b)), where y = 1 - x is given apart because either may be tiny. */
export function logBetaKernel(a: number, b: number, x: number, y: number): number {
  const total = a + b;
  const errors = stirlingError(total) - stirlingError(a) - stirlingError(b);
  const spread = 0.5 * (Math.log(a) + Math.log(b) - Math.log(total)) - logRootTwoPi;
  return spread + errors - halfDeviance(a, total * x) - halfDeviance(b, total * y);
}

export function logBinomialMass(count: number, trials: number, probability: number): number {
  if (count === 0) return trials === 0 ? 0 : trials * Math.log1p(-probability);
  if (count === trials) return trials * Math.log(probability);
  const failures = trials - count;
  return logBetaKernel(count, failures, probability, 1 - probability) + Math.log(trials / count / failures);
}
