// Parses expressions, by precedence climbing.
import { Problem } from '../problem/problem.js';
import type { Expression, VariableExpression } from '../spec/model.js';
import { checkDepth } from './limits.js';
import { infixOperator, precedence } from './operators.js';
import type { Tokens } from './tokens.js';

/** An expression that is not a part of another. */
export function readExpression(tokens: Tokens): Expression {
  const { at } = tokens.peek();
  const expression = readOperations(tokens);
  checkDepth(expression, at);
  return expression;
}

/** The name, with any indices, that a relation defines. */
export function readTarget(tokens: Tokens): VariableExpression {
  const target = readVariable(tokens);
  checkDepth(target, target.at);
  return target;
}

function readOperations(tokens: Tokens, loosest: number = precedence.or): Expression {
  let left = readPrefixed(tokens, loosest);
  for (;;) {
    const operator = infixOperator(tokens.peek().text);
    if (operator === undefined || operator.precedence < loosest) return left;
    const { text, at } = tokens.take();
    const right =
      operator.groups === 'right'
        ? tokens.nested(() => readOperations(tokens, operator.precedence))
        : readOperations(tokens, operator.precedence + 1);
    left = { kind: 'call', name: text === '**' ? '^' : text, operands: [left, right], at };
    const next = tokens.peek();
    if (operator.groups === 'none' && infixOperator(next.text)?.precedence === operator.precedence) {
      const hint = text === ':' ? 'A range has two ends and no step.' : 'Join two comparisons with &&.';
      throw new Problem('syntax-error', `"${next.text}" cannot follow "${text}" without parentheses. ${hint}`, next.at);
    }
  }
}

function readPrefixed(tokens: Tokens, loosest: number): Expression {
  const { at } = tokens.peek();
  if (tokens.accept('!')) {
    const operand = tokens.nested(() => readOperations(tokens, Math.max(loosest, precedence.not)));
    return { kind: 'call', name: '!', operands: [operand], at };
  }
  if (tokens.accept('-')) {
    const operand = tokens.nested(() => readOperations(tokens, precedence.negation));
    if (operand.kind === 'number') return { kind: 'number', value: -operand.value };
    return { kind: 'call', name: 'negate', operands: [operand], at };
  }
  if (tokens.accept('+')) return tokens.nested(() => readOperations(tokens, precedence.negation));
  const atom = readAtom(tokens);
  if (tokens.sees('[')) {
    const hint = 'Give this value a name first, and write several indices as x[i, j].';
    throw new Problem('syntax-error', `Only a name can be indexed. ${hint}`, tokens.peek().at);
  }
  return atom;
}

function readAtom(tokens: Tokens): Expression {
  const { kind, text, at } = tokens.peek();
  if (kind === 'number') return { kind: 'number', value: Number(tokens.take().text) };
  if (text === '(') return tokens.enclosed('(', 'here', () => readOperations(tokens));
  if (kind !== 'name') return tokens.fail('a number, a name or "("');
  if (tokens.peek(1).text !== '(') return readVariable(tokens);
  tokens.take();
  const operands = tokens.enclosed('(', 'here', () =>
    tokens.sees(')') ? [] : tokens.separated(() => readOperations(tokens)),
  );
  return { kind: 'call', name: text, operands, at };
}

function readVariable(tokens: Tokens): VariableExpression {
  const { text: name, at } = tokens.expectName('the name of a variable');
  if (!tokens.sees('[')) return { kind: 'variable', name, at };
  const readIndex = (): Expression | null => (tokens.sees(',') || tokens.sees(']') ? null : readOperations(tokens));
  return { kind: 'variable', name, indices: tokens.enclosed('[', 'here', () => tokens.separated(readIndex)), at };
}
