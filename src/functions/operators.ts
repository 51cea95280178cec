// Arithmetic, comparison and logic. Any number but 0 is true, and a test gives 1 or 0.
import { roundingSlack } from '../math/rounding.js';
import { derived, primitive } from './entries.js';
import type { LanguageFunction } from './function.js';

const pair = ['x', 'y'];

function product(x: number, y: number): number {
  return (x === 0 && Math.abs(y) === Infinity) || (y === 0 && Math.abs(x) === Infinity) ? 0 : x * y;
}

export const operators: readonly LanguageFunction[] = [
  primitive('+', pair, 'Sum.', (x, y) => x + y),
  primitive('-', pair, 'Difference.', (x, y) => x - y),
  primitive('*', pair, 'Product. 0 * log(0) is 0.', product),
  primitive('/', pair, 'Quotient.', (x, y) => x / y),
  primitive('negate', ['x'], 'The unary minus.', (x) => -x),
  primitive(['pow', '^'], pair, 'x to the power y.', (x, y) => (x === 1 ? 1 : x ** y)),
  derived('%/%', pair, 'Quotient, rounded down.', 'floor(x / y)'),
  derived('%%', pair, 'Remainder, with the sign of y.', 'ifelse(y == 0, 0 / 0, x - y * floor(x / y))'),
  primitive('<', pair, 'Less than.', (x, y) => Number(x < y)),
  primitive('<=', pair, 'At most.', (x, y) => Number(x <= y)),
  primitive('>', pair, 'Greater than.', (x, y) => Number(x > y)),
  primitive('>=', pair, 'At least.', (x, y) => Number(x >= y)),
  primitive('==', pair, 'Equal.', (x, y) => Number(x === y)),
  derived('equals', pair, 'Equal but for rounding: within 2^-48.', `x == y || abs(x - y) < ${roundingSlack}`),
  primitive('!=', pair, 'Not equal.', (x, y) => Number(x !== y)),
  primitive('&&', pair, 'And.', (x, y) => Number(x !== 0 && y !== 0)),
  primitive('||', pair, 'Or.', (x, y) => Number(x !== 0 || y !== 0)),
  primitive('!', ['x'], 'Not.', (x) => Number(x === 0)),
  primitive('ifelse', ['test', 'yes', 'no'], 'yes where test is true, and no elsewhere.', (test, yes, no) =>
    test !== 0 ? yes : no,
  ),
];
