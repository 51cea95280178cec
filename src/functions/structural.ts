// Functions that arrange or reduce the elements of arrays.
import type { LanguageFunction, StructuralFunction } from './function.js';

function fixed(name: string, parameters: readonly string[], summary: string): StructuralFunction {
  return { kind: 'structural', name, parameters, summary };
}

function variadic(name: string, summary: string): StructuralFunction {
  return { ...fixed(name, ['x'], summary), isVariadic: true };
}

export const structural: readonly LanguageFunction[] = [
  fixed(':', ['from', 'to'], 'The whole numbers from one to the other; none where to < from.'),
  variadic('c', 'All elements of the operands as one vector, a matrix column by column.'),
  fixed('t', ['x'], 'Transpose.'),
  fixed('rep', ['x', 'times'], 'All of x so many times over, or each element as often as its own count.'),
  fixed('length', ['x'], 'The number of elements.'),
  fixed('dim', ['x'], 'The extent of each axis.'),
  variadic('sum', 'The sum of all elements of the operands.'),
  variadic('dsum', 'The sum of the operands, element by element.'),
  variadic('prod', 'The product of all elements of the operands.'),
  variadic('max', 'The largest of all elements of the operands.'),
  variadic('min', 'The smallest of all elements of the operands.'),
  fixed('mean', ['x'], 'The mean of the elements.'),
  fixed('sd', ['x'], 'The sample standard deviation of the elements.'),
  fixed('inprod', ['x', 'y'], 'The sum of the products of matching elements.'),
  fixed('%*%', ['x', 'y'], 'Matrix product. A vector is a row on the left and a column on the right.'),
  {
    kind: 'derived',
    name: 'dinterval',
    parameters: ['t', 'cuts'],
    ranks: [0, 1],
    summary: 'How many of the increasing cut points lie below t.',
    formula: 'sum(t > cuts)',
  },
];
