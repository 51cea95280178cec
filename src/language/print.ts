// Expressions back to text, with only the parentheses that they need.
import type { CallExpression, Expression } from '../spec/model.js';
import { infixOperator, precedence } from './operators.js';

const prefixes = new Map([
  ['negate', { symbol: '-', precedence: precedence.negation }],
  ['!', { symbol: '!', precedence: precedence.not }],
]);

function printNumber(value: number): string {
  if (Number.isNaN(value)) return '(0 / 0)';
  if (value < 0 || Object.is(value, -0)) return `-${printNumber(-value)}`;
  return Number.isFinite(value) ? String(value) : '1e999';
}

function precedenceOf(expression: Expression): number {
  if (expression.kind === 'number' && printNumber(expression.value).startsWith('-')) return precedence.negation;
  if (expression.kind !== 'call') return precedence.atom;
  return (prefixes.get(expression.name) ?? infixOperator(expression.name))?.precedence ?? precedence.atom;
}

function printOperand(operand: Expression, loosest: number): string {
  return precedenceOf(operand) < loosest ? `(${printExpression(operand)})` : printExpression(operand);
}

function printCall({ name, operands }: CallExpression): string {
  const prefix = prefixes.get(name);
  if (prefix !== undefined && operands.length === 1)
    return prefix.symbol + printOperand(operands[0], prefix.precedence);
  const infix = infixOperator(name);
  if (infix === undefined) return `${name}(${operands.map(printExpression).join(', ')})`;
  const left = printOperand(operands[0], infix.precedence + (infix.groups === 'left' ? 0 : 1));
  const right = printOperand(operands[1], infix.precedence + (infix.groups === 'right' ? 0 : 1));
  return name === ':' || name === '^' ? `${left}${name}${right}` : `${left} ${name} ${right}`;
}

export function printExpression(expression: Expression): string {
  switch (expression.kind) {
    case 'number':
      return printNumber(expression.value);
    case 'array':
      // The language has no way to write a matrix out, so this form is only for reading.
      if (expression.shape.length > 1) return `<${expression.shape.join(' by ')} array>`;
      return `c(${expression.values.map(printNumber).join(', ')})`;
    case 'variable': {
      const indices = expression.indices?.map((index) => (index === null ? '' : printExpression(index)));
      return indices === undefined ? expression.name : `${expression.name}[${indices.join(', ')}]`;
    }
    case 'call':
      return printCall(expression);
  }
}
