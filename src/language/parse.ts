// Model text to a spec: the entry points, and the blocks that stand at the top level.
import { type Position, Problem } from '../problem/problem.js';
import { suggestion } from '../problem/suggestion.js';
import type { Declaration, Expression, FunctionDefinition, ModelSpec, Statement } from '../spec/model.js';
import { checkSpec } from './check-spec.js';
import { readExpression } from './expressions.js';
import { readBlock, readStatements } from './statements.js';
import { Tokens } from './tokens.js';

export function parseModel(text: string): ModelSpec {
  const tokens = new Tokens(text);
  const declarations: Declaration[][] = [];
  const functions: FunctionDefinition[] = [];
  const blocks = new Map<string, Statement[]>();
  for (tokens.skipSemicolons(); tokens.peek().kind !== 'end'; tokens.skipSemicolons()) {
    if (tokens.accept('var')) declarations.push(tokens.separated(() => readDeclaration(tokens)));
    else if (tokens.sees('function')) functions.push(readFunction(tokens));
    else if (tokens.sees('model') || tokens.sees('data')) readTopBlock(tokens, blocks);
    else tokens.fail('"model", "data", "var" or "function"', topLevelHint(tokens, blocks.has('model')));
  }
  const body = blocks.get('model') ?? tokens.fail('a model block, "model { … }"');
  return checkSpec({ declarations: declarations.flat(), dataBlock: blocks.get('data') ?? [], functions, body });
}

/** The fields of `at` go into every position: a graph's node keeps the line and column within its string. */
export function parseExpression(text: string, at?: Position): Expression {
  const tokens = new Tokens(text, at);
  const expression = readExpression(tokens);
  if (tokens.peek().kind !== 'end') tokens.fail('an operator or the end of the expression');
  return expression;
}

/** One expression, as a single `return`, or a function body without its braces. */
export function parseFormula(text: string): readonly Statement[] {
  if (!/(?<![\w.])return(?![\w.])/.test(text)) {
    return [{ kind: 'return', value: parseExpression(text), at: { line: 1, column: 1 } }];
  }
  const tokens = new Tokens(text);
  const body = readStatements(tokens);
  if (tokens.peek().kind !== 'end') tokens.fail('a statement');
  return body;
}

const wrapperHint = 'This looks like R code: give only the text from "model {" to its closing brace.';

function topLevelHint(tokens: Tokens, isAfterModel: boolean): string {
  const { text } = tokens.peek();
  if (text === '}') return 'There is one closing brace too many.';
  if (tokens.sees('/', '/')) return 'A comment starts with #, and a JSON graph has none.';
  if (tokens.sees('list', '(')) return 'Data and initial values are given apart from the model.';
  if (isAfterModel) return 'The model block has ended: is there a closing brace too many above?';
  if (tokens.sees(text, '(') && text !== 'for' && text !== 'if') return wrapperHint;
  if (tokens.sees(text, '<-', 'function') || tokens.sees(text, '=', 'function')) return wrapperHint;
  return suggestion(text, ['model', 'data', 'function']).trim() || 'Statements go inside "model { … }".';
}

function readTopBlock(tokens: Tokens, blocks: Map<string, Statement[]>): void {
  const { text: name, at } = tokens.take();
  if (tokens.sees('<-') || tokens.sees('=')) tokens.fail(`"{" after ${name}`, wrapperHint);
  if (name === 'model' && tokens.peek().kind === 'name' && tokens.peek(1).text === ';') {
    tokens.fail('"{" after model', 'This looks like BUGS 0.6: drop the name, and give constants and data apart.');
  }
  if (blocks.has(name)) throw new Problem('syntax-error', `There is a second ${name} block. Join the two.`, at);
  const body = readBlock(tokens, `the ${name} block`);
  if (name === 'model' && body.length === 0) throw new Problem('empty-model', 'The model block is empty.', at);
  blocks.set(name, body);
}

function readDeclaration(tokens: Tokens): Declaration {
  const { text: name, at } = tokens.expectName('the name of a variable to declare');
  const readDimensions = (): Expression[] => tokens.separated(() => readExpression(tokens));
  return { name, dimensions: tokens.sees('[') ? tokens.enclosed('[', 'here', readDimensions) : [], at };
}

function readFunction(tokens: Tokens): FunctionDefinition {
  const { at } = tokens.take();
  if (tokens.sees('(')) tokens.fail('the name of the function', wrapperHint);
  const name = tokens.expectName('the name of the function').text;
  const parameters = tokens.enclosed('(', `after function ${name}`, () =>
    tokens.sees(')') ? [] : tokens.separated(() => tokens.expectName('the name of a parameter').text),
  );
  return { name, parameters, body: readBlock(tokens, `function ${name}`), at };
}
