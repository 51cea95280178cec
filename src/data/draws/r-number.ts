// A number as text that R and pandas read back to the same value.
import { absent } from '../../math/array.js';

export function rNumber(value: number): string {
  if (value === absent) return 'NA';
  if (Math.abs(value) === Number.POSITIVE_INFINITY) return value > 0 ? 'Inf' : '-Inf';
  return String(value);
}
