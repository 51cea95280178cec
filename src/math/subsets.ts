// Subsets of a fixed size, each weighed by the product of its members' weights.
import { logSum } from './logarithms.js';

/**
 * Logarithms of the elementary symmetric polynomials. Row `first` and column `count`, of `size + 1` columns, has the
 * total weight of the subsets of `count` elements, all from `first` onwards.
 */
export function logSubsetWeights(weights: Float64Array, size: number): Float64Array {
  const width = size + 1;
  const table = new Float64Array((weights.length + 1) * width).fill(-Infinity);
  table[weights.length * width] = 0;
  for (let first = weights.length - 1; first >= 0; first--) {
    const [logWeight, next] = [Math.log(weights[first]), (first + 1) * width];
    table[first * width] = 0;
    for (let count = 1; count <= size; count++) {
      table[first * width + count] = logSum(table[next + count], logWeight + table[next + count - 1]);
    }
  }
  return table;
}
