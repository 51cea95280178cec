// The reverse of each routine: from the slopes of the density by its result, those by its operands.
import type { NumericArray } from '../../math/array.js';
import { invertDefinite, multiply } from '../../math/linear-algebra.js';
import { copyRoutine, runRoutine } from '../../plan/routines.js';

/** Sets `slopes`, which has an array for each operand. */
export type Pullback = (
  operands: readonly NumericArray[],
  result: Float64Array,
  adjoints: Float64Array,
  slopes: readonly Float64Array[],
) => void;

/** Gives -Aᵀ M B for square matrices, in `into`. */
function sandwich(
  left: Float64Array,
  middle: Float64Array,
  right: Float64Array,
  order: number,
  into: Float64Array,
): void {
  const [transposed, product] = [new Float64Array(order * order), new Float64Array(order * order)];
  for (let cell = 0; cell < transposed.length; cell++)
    transposed[cell] = -left[(cell % order) * order + Math.floor(cell / order)];
  multiply(transposed, middle, order, product);
  multiply(product, right, order, into);
}

/** Formulas from Giles (2008) and, for the Cholesky factor, Murray (2016). */
const rules: Readonly<Record<string, Pullback>> = {
  [copyRoutine]: (_operands, _result, adjoints, [slopes]) => slopes.set(adjoints),
  inverse: ([{ shape }], result, adjoints, [slopes]) => sandwich(result, adjoints, result, shape[0], slopes),
  logdet([{ shape, values }], _result, adjoints, [slopes]) {
    invertDefinite(values, shape[0], slopes);
    for (let cell = 0; cell < slopes.length; cell++) slopes[cell] *= adjoints[0];
  },
  'chol.inverse'(
    [
      {
        shape: [order],
      },
    ],
    result,
    adjoints,
    [slopes],
  ) {
    const middle = new Float64Array(order * order);
    for (let row = 0; row < order; row++) {
      for (let column = 0; column <= row; column++) {
        let sum = 0;
        for (let step = 0; step <= column; step++) sum += adjoints[row * order + step] * result[column * order + step];
        middle[row * order + column] = row === column ? sum / 2 : sum;
      }
    }
    sandwich(result, middle, result, order, slopes);
  },
  sort([{ values }], result, adjoints, [slopes]) {
    for (let place = 0; place < values.length; place++) slopes[place] = adjoints[result.indexOf(values[place])];
  },
};

/** By central differences. A symmetric matrix has to stay so, and the two cells that move together share the slope. */
function numerically(routine: string): Pullback {
  return (operands, result, adjoints, slopes) => {
    const moved = new Float64Array(result.length);
    const project = (): number => {
      runRoutine(routine, operands, moved);
      return moved.reduce((sum, value, place) => sum + value * adjoints[place], 0);
    };
    for (const [which, { shape, values }] of operands.entries()) {
      for (const [cell, value] of values.entries()) {
        const mirror = routine === 'chol.lower' ? (cell % shape[0]) * shape[0] + Math.floor(cell / shape[0]) : cell;
        const [step, other] = [1e-6 * (Math.abs(value) || 1), values[mirror]];
        const [up, down] = [step, -step].map((shift) => {
          values[mirror] = values[cell] = value + shift;
          return project();
        });
        [values[mirror], values[cell]] = [other, value];
        slopes[which][cell] = (up - down) / (mirror === cell ? 2 * step : 4 * step) || 0;
      }
    }
  };
}

export function pullbackOf(routine: string): Pullback {
  return Object.hasOwn(rules, routine) ? rules[routine] : numerically(routine);
}
