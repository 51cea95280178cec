// How tightly each operator binds, as in JAGS and R. The parser and the printer share it.

export const precedence = {
  or: 1,
  and: 2,
  not: 3,
  comparison: 4,
  sum: 5,
  product: 6,
  special: 7,
  range: 8,
  negation: 9,
  power: 10,
  atom: 11,
} as const;

export interface InfixOperator {
  readonly precedence: number;
  /** The side on which a chain of such operators groups. With `none`, a chain is an error. */
  readonly groups: 'left' | 'right' | 'none';
}

const levels: readonly (readonly [string, InfixOperator])[] = [
  ['||', { precedence: precedence.or, groups: 'left' }],
  ['&&', { precedence: precedence.and, groups: 'left' }],
  ['< <= > >= == !=', { precedence: precedence.comparison, groups: 'none' }],
  ['+ -', { precedence: precedence.sum, groups: 'left' }],
  ['* /', { precedence: precedence.product, groups: 'left' }],
  [':', { precedence: precedence.range, groups: 'none' }],
  ['^ **', { precedence: precedence.power, groups: 'right' }],
];

const infixOperators = new Map(
  levels.flatMap(([symbols, operator]) => symbols.split(' ').map((symbol) => [symbol, operator])),
);

export function infixOperator(symbol: string): InfixOperator | undefined {
  return symbol.startsWith('%') ? { precedence: precedence.special, groups: 'left' } : infixOperators.get(symbol);
}
