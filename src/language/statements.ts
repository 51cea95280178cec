// Parses blocks of statements. A word is a keyword only where it could not start a relation.
import type { Statement } from '../spec/model.js';
import { readExpression } from './expressions.js';
import { readDistribution, readRelation } from './relations.js';
import type { Tokens } from './tokens.js';

const continuesRelation = new Set(['<-', '=', '~', '[']);

export function readBlock(tokens: Tokens, owner: string): Statement[] {
  return tokens.enclosed('{', `to open the body of ${owner}`, () => readStatements(tokens));
}

/** Up to a closing brace or the end of the text. */
export function readStatements(tokens: Tokens): Statement[] {
  const statements: Statement[] = [];
  for (tokens.skipSemicolons(); !tokens.sees('}') && tokens.peek().kind !== 'end'; tokens.skipSemicolons()) {
    statements.push(readStatement(tokens));
  }
  return statements;
}

function readStatement(tokens: Tokens): Statement {
  const { kind, text, at } = tokens.peek();
  if (kind !== 'name') return tokens.fail('a statement', tokens.sees('/', '/') ? 'A comment starts with #.' : '');
  const following = tokens.peek(1).text;
  if (following === '(') {
    if (text === 'for') return readFor(tokens);
    if (text === 'if') return readIf(tokens);
    if (text === 'weight' || text === 'condition') {
      tokens.take();
      return { kind: text, value: tokens.enclosed('(', 'here', () => readExpression(tokens)), at };
    }
  }
  if (continuesRelation.has(following)) return readRelation(tokens);
  if (tokens.accept('return')) return { kind: 'return', value: readExpression(tokens), at };
  if (!tokens.accept('observe')) return readRelation(tokens);
  const value = readExpression(tokens);
  tokens.expect('~', 'after the value to observe');
  return { kind: 'observe', value, distribution: readDistribution(tokens), at };
}

function readFor(tokens: Tokens): Statement {
  const { at } = tokens.take();
  const header = tokens.enclosed('(', 'after for', () => {
    const counter = tokens.expectName('the name of a loop counter').text;
    tokens.expect('in', `after the loop counter ${counter}`);
    return { counter, over: readExpression(tokens) };
  });
  return { kind: 'for', ...header, body: readBlock(tokens, 'the loop'), at };
}

function readIf(tokens: Tokens): Statement {
  const { at } = tokens.take();
  const test = tokens.enclosed('(', 'after if', () => readExpression(tokens));
  const consequent = readBlock(tokens, 'the if');
  return { kind: 'if', test, consequent, alternative: readAlternative(tokens), at };
}

function readAlternative(tokens: Tokens): Statement[] {
  tokens.skipSemicolons();
  if (!tokens.sees('else') || continuesRelation.has(tokens.peek(1).text)) return [];
  tokens.take();
  return tokens.sees('if', '(') ? [tokens.nested(() => readIf(tokens))] : readBlock(tokens, 'the else');
}
