// The standard normal distribution function and its inverse, accurate in either tail.
import { logComplement, logRootTwoPi } from './logarithms.js';

const nodesPerUnit = 8;
const tableEnd = 12;
const terms = 12;

/** Laplace's continued fraction, which needs few levels beyond the table. */
function farMillsRatio(z: number): number {
  let denominator = z;
  for (let level = 12; level >= 1; level--) denominator = z + level / denominator;
  return 1 / denominator;
}

const coefficients = new Float64Array((tableEnd * nodesPerUnit + 1) * terms);

function expandAbout(node: number, offset: number): number {
  let sum = 0;
  for (let index = (node + 1) * terms - 1; index >= node * terms; index--) sum = sum * offset + coefficients[index];
  return sum;
}

// Taylor coefficients from M' = zM - 1 (Marsaglia 2004). Errors shrink when the equation is followed towards 0.
for (let node = tableEnd * nodesPerUnit; node >= 0; node--) {
  const z = node / nodesPerUnit;
  const row = coefficients.subarray(node * terms, (node + 1) * terms);
  row[0] = z === tableEnd ? farMillsRatio(z) : expandAbout(node + 1, -1 / nodesPerUnit);
  row[1] = z * row[0] - 1;
  for (let power = 2; power < terms; power++) row[power] = (z * row[power - 1] + row[power - 2]) / power;
}

/** The upper tail over the density, for z ≥ 0. */
export function millsRatio(z: number): number {
  if (!(z < tableEnd)) return farMillsRatio(z);
  const node = (z * nodesPerUnit + 0.5) | 0;
  return expandAbout(node, z - node / nodesPerUnit);
}

export function normalCdf(z: number): number {
  if (z === 0) return 0.5;
  const tail = millsRatio(Math.abs(z)) * Math.exp(-0.5 * z * z - logRootTwoPi);
  return z < 0 ? tail : 1 - tail;
}

export function logNormalCdf(z: number): number {
  return z < 0 ? Math.log(millsRatio(-z)) - 0.5 * z * z - logRootTwoPi : Math.log1p(-normalCdf(-z));
}

/** The inverse of `logNormalCdf`: Abramowitz and Stegun 26.2.23, then two steps of Halley's method. */
export function normalQuantile(logProbability: number): number {
  if (logProbability > 0) return Number.NaN;
  if (logProbability === -Math.LN2) return 0;
  if (logProbability > -Math.LN2) return -normalQuantile(Math.min(logComplement(logProbability), -Math.LN2));
  const t = Math.sqrt(-2 * logProbability);
  if (t > 1e10) return -t;
  let z = t - (2.515517 + t * (0.802853 + t * 0.010328)) / (1 + t * (1.432788 + t * (0.189269 + t * 0.001308)));
  for (let step = 0; step < 2; step++) {
    z = Math.max(z, 0);
    const ratio = millsRatio(z);
    const excess = Math.log(ratio) - 0.5 * z * z - logRootTwoPi - logProbability;
    z += (excess * ratio) / (1 - 0.5 * excess * (z * ratio - 1));
  }
  return -z;
}
