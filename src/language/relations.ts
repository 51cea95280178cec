// Parses the two relations, `target <- value` and `target ~ distribution`.
import { Problem } from '../problem/problem.js';
import { suggestion } from '../problem/suggestion.js';
import type { Argument, Bounds, DistributionCall, Statement } from '../spec/model.js';
import { readExpression, readTarget } from './expressions.js';
import type { Tokens } from './tokens.js';

const inverseLinks = new Map([
  ['logit', 'ilogit'],
  ['log', 'exp'],
  ['probit', 'phi'],
  ['cloglog', 'icloglog'],
]);

export function readRelation(tokens: Tokens): Statement {
  if (tokens.peek(1).text === '(') return readLinkedRelation(tokens);
  const target = readTarget(tokens);
  const { at } = target;
  if (tokens.accept('~')) return { kind: 'assume', target, distribution: readDistribution(tokens), at };
  if (tokens.accept('<-') || tokens.accept('=')) return { kind: 'map', target, value: readExpression(tokens), at };
  return tokens.fail(`"~" or "<-" after ${target.name}`, relationHint(tokens, target.name));
}

function relationHint(tokens: Tokens, name: string): string | undefined {
  if (tokens.sees('<', '-')) return 'Write <- without a space.';
  if (name === 'else') return 'An else follows the closing brace of an if, and has braces of its own.';
  if (['if', 'for', 'weight', 'condition'].includes(name)) return `What follows ${name} goes in parentheses.`;
  if (name === 'function') return 'A function stands outside the model block: is a closing brace missing above?';
  if ((name === 'model' || name === 'data') && tokens.sees('{')) return 'Is a closing brace missing above?';
  return undefined;
}

function readLinkedRelation(tokens: Tokens): Statement {
  const { text: link, at } = tokens.take();
  const inverse = inverseLinks.get(link);
  if (inverse === undefined) {
    const links = [...inverseLinks.keys()];
    const hint = ['T', 'I', 'C'].includes(link)
      ? ' Bounds stand once, straight after a distribution: T(,) to truncate, or I(,) to censor.'
      : suggestion(link, [...links, 'for', 'if', 'weight', 'condition', 'return']);
    const detail = `A statement cannot start with ${link}(…): the link functions are ${links.join(', ')}.`;
    throw new Problem('syntax-error', `${detail}${hint}`, at);
  }
  const target = tokens.enclosed('(', 'here', () => readTarget(tokens));
  if (!tokens.accept('<-') && !tokens.accept('=')) {
    const hint = `To give ${link}(${target.name}) a distribution, draw another variable and assign that.`;
    tokens.fail(`"<-" after ${link}(…)`, tokens.sees('~') ? hint : undefined);
  }
  return { kind: 'map', target, value: { kind: 'call', name: inverse, operands: [readExpression(tokens)], at }, at };
}

export function readDistribution(tokens: Tokens): DistributionCall {
  const { text: name, at } = tokens.expectName('the name of a distribution');
  const readArguments = (): Argument[] => (tokens.sees(')') ? [] : tokens.separated(() => readArgument(tokens)));
  const call = { name, arguments: tokens.sees('(') ? tokens.enclosed('(', 'here', readArguments) : [], at };
  return tokens.sees('T', '(') || tokens.sees('I', '(') ? { ...call, bounds: readBounds(tokens) } : call;
}

function readArgument(tokens: Tokens): Argument {
  if (tokens.peek().kind !== 'name' || tokens.peek(1).text !== '=') return { value: readExpression(tokens) };
  const name = tokens.take().text;
  tokens.take();
  return { name, value: readExpression(tokens) };
}

function readBounds(tokens: Tokens): Bounds {
  const kind = tokens.take().text === 'T' ? 'truncated' : 'restricted';
  return tokens.enclosed('(', 'here', () => {
    const lower = tokens.sees(',') ? {} : { lower: readExpression(tokens) };
    tokens.expect(',', 'between the lower and the upper bound (either may be left empty)');
    const upper = tokens.sees(')') ? {} : { upper: readExpression(tokens) };
    return { kind, ...lower, ...upper };
  });
}
