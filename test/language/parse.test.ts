import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { parseFormula, parseModel } from '../../src/language/parse.js';
import { meaningOf, problemOf, withoutPositions } from './support.js';

const number = (value: number) => ({ kind: 'number', value });
const variable = (name: string, indices?: unknown[]) => ({ kind: 'variable', name, indices });
const model = (body: string) => `model { ${body} }`;

describe('the parser', () => {
  it('reads each block into its part of the spec', () => {
    const text = `var x[N, 2], s; data { N <- 1 } function f(a) { return a }
      model { for (i in v) { x[i, ] ~ dist(0, sd = s) T(, 1) } }`;
    const distribution = {
      name: 'dist',
      arguments: [{ value: number(0) }, { name: 'sd', value: variable('s') }],
      bounds: { kind: 'truncated', upper: number(1) },
    };
    const draw = { kind: 'assume', target: variable('x', [variable('i'), null]), distribution };
    expect(meaningOf(text)).toEqual({
      declarations: [
        { name: 'x', dimensions: [variable('N'), number(2)] },
        { name: 's', dimensions: [] },
      ],
      dataBlock: [{ kind: 'map', target: variable('N'), value: number(1) }],
      functions: [{ name: 'f', parameters: ['a'], body: [{ kind: 'return', value: variable('a') }] }],
      body: [{ kind: 'for', counter: 'i', over: variable('v'), body: [draw] }],
    });
  });

  it('counts lines and columns through comments and any line ending', () => {
    const { body } = parseModel('model { # one\r\n/* two\rthree */ a <- 1\n\tb ~ d()\n}');
    expect(body.map(({ at }) => at)).toEqual([
      { line: 3, column: 10 },
      { line: 4, column: 2 },
    ]);
  });

  it.each([
    ['a = 1;; b <- 2;', 'a <- 1 b <- 2'],
    ['a <- 1 +\n 2\n - 3', 'a <- (1 + 2) - 3'],
    ['a <- c(1., .5, 1.E+2, 25e-2, 007)', 'a <- c(1, 0.5, 100, 0.25, 7)'],
    ['logit(p[i]) <- x; log(m) = x', 'p[i] <- ilogit(x); m <- exp(x)'],
    ['probit(p) <- x; cloglog(q) <- x', 'p <- phi(x); q <- icloglog(x)'],
    ['a ~ dnorm(0, 1)\n T (0, )', 'a ~ dnorm(0, 1)T(0,)'],
    ['if (a) { x <- 1 }; else if (b) { x <- 2 }', 'if (a) { x <- 1 } else { if (b) { x <- 2 } }'],
  ])('reads %j as %j', (one, other) => {
    expect(meaningOf(model(one))).toEqual(meaningOf(model(other)));
  });

  it.each(['weight', 'condition', 'observe', 'if', 'else', 'function', 'return', 'T', 'I', 'a.b_1'])(
    'lets a variable be named %s',
    (name) => {
      const text = (x: string) => model(`if (1) {} ${x} ~ d(${x}) ${x}[1] <- ${x} ${x} = 1 log(${x}) <- ${x}[2]`);
      expect(JSON.stringify(meaningOf(text(name)))).toBe(JSON.stringify(meaningOf(text('zz'))).replaceAll('zz', name));
    },
  );

  it('reads a formula as an expression or as a body', () => {
    expect(withoutPositions(parseFormula('a + 1'))).toEqual(withoutPositions(parseFormula('return a + 1')));
    expect(parseFormula('b <- a; return b').map(({ kind }) => kind)).toEqual(['map', 'return']);
  });

  const acceptance = new URL('../../../shared/acceptance/models/', import.meta.url);
  it('reads the acceptance models', ({ skip }) => {
    skip(!existsSync(acceptance), '../shared is absent');
    const names = readdirSync(acceptance).filter((name) => name.endsWith('.bug'));
    expect(names).not.toEqual([]);
    for (const name of names) expect(problemOf(readFileSync(new URL(name, acceptance), 'utf8')), name).toBeUndefined();
  });
});

describe('a fault is reported where it stands', () => {
  // The @ marks the place, and is taken out.
  it.each([
    ['model {\n a ~ dnorm(0,@, 1)\n}', 'Expected a number'],
    ['model {\n a ~ dnorm(0, 1\n @b <- 2 }', 'to close the "(" on line 2, column 11'],
    ['model { for (i in 1:2) { a[i] <- 1 }@', 'A closing brace is missing'],
    ['model { a <- 1 } @}', 'one closing brace too many'],
    ['@modle { a <- 1 }', 'Did you mean model?'],
    ['@cat("model { a <- 1 }")', 'R code'],
    ['model { a <- 1 } @list(N = 2)', 'given apart'],
    ['@// a graph\n{}', 'a JSON graph has none'],
    ['@```\nmodel { a <- 1 }\n```', 'Markdown'],
    ['model @pumps; var x;', 'BUGS 0.6'],
    ['model { a @< - 1 }', 'without a space'],
    ['model { if (a @= 1) {} }', 'Write =='],
    ['model { a <- 0 < b @< 1 }', 'Join two comparisons'],
    ['model { a <- b @& c }', 'Write &&'],
    ['model { a <- @2x }', 'A product needs a *'],
    ['model { a <- b[1]@[2] }', 'x[i, j]'],
    ['model { @logti(p) <- 1 }', 'Did you mean logit?'],
    ['model { log(p) @~ dnorm(0, 1) }', 'draw another variable'],
    ['model { t ~ dexp(1) @C(2, ) }', 'I(,) to censor'],
    ['model { t ~ dexp(1) T(2@) }', 'either may be left empty'],
    ['model { @/* a <- 1 }', 'never closed'],
    ['model { @return 1 }', 'only in a function'],
    ['@model { }', 'is empty'],
    ['model { a <- 1 } @model { b <- 1 }', 'second model block'],
    ['var a, @a; model { a <- 1 }', 'a appears twice'],
    ['@function f(a, a) { return a } model { b <- 1 }', 'parameter a appears twice'],
    ['# nothing\n@', 'a model block'],
  ])('%j', (marked, phrase) => {
    const before = marked.slice(0, marked.indexOf('@')).split('\n');
    expect(problemOf(marked.replace('@', ''))).toMatchObject({
      detail: expect.stringContaining(phrase),
      line: before.length,
      column: before[before.length - 1].length + 1,
    });
  });
});

it.each([
  ['parentheses', (n: number) => `a <- ${'('.repeat(n)}1${')'.repeat(n)}`],
  ['indices', (n: number) => `a <- ${'b['.repeat(n)}1${']'.repeat(n)}`],
  ['prefixes', (n: number) => `a <- ${'- ! '.repeat(n)}b`],
  ['powers', (n: number) => `a <- ${'b ^ '.repeat(n)}b`],
  ['terms', (n: number) => `a <- ${'b + '.repeat(n)}b`],
  ['loops', (n: number) => `${'for (i in b) {'.repeat(n)}${'}'.repeat(n)}`],
  ['else ifs', (n: number) => `${'if (b) {} else '.repeat(n)}{}`],
])('reads 90 %s, and refuses 50,000 without running out of stack', (_kind, body) => {
  expect(problemOf(model(body(90)))).toBeUndefined();
  expect(problemOf(model(body(50_000)))?.code).toBe('too-deep');
});
