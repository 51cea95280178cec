import { spawnSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { parseExpression } from '../../src/language/parse.js';
import { printExpression } from '../../src/language/print.js';
import { evaluateAt } from '../reference/support.js';
import { problemOf, withoutPositions } from './support.js';

const treeOf = (text: string) => withoutPositions(parseExpression(text));
const infixes = '|| && < <= > >= == != + - * / %*% : ^ **'.split(' ');

it.each([
  ['a || b && c', 'a || (b && c)'],
  ['!a == b && c', '(!(a == b)) && c'],
  ['a - b - c / d / e', '(a - b) - ((c / d) / e)'],
  ['a * b %% c', 'a * (b %% c)'],
  ['1:n + 1', '(1:n) + 1'],
  ['-a:b', '(-a):b'],
  ['-2^a^b', '-(2^(a^b))'],
  ['a ** -b * c', '(a^(-b)) * c'],
])('groups %s as %s', (bare, bracketed) => {
  expect(treeOf(bare)).toEqual(treeOf(bracketed));
});

it('prints every expression so that it reads back the same', () => {
  const { expression } = fc.letrec<{ expression: string }>((tie) => {
    const part = tie('expression');
    return {
      expression: fc.oneof(
        { maxDepth: 5 },
        fc.constantFrom('a', '2', '-0.5', '1e-9', '1e999'),
        fc.tuple(part, fc.constantFrom(...infixes), part).map(([x, operator, y]) => `(${x}) ${operator} (${y})`),
        fc.tuple(fc.constantFrom('-', '!', 'f'), part).map(([prefix, x]) => `${prefix}(${x})`),
        part.map((x) => `m[, ${x}]`),
      ),
    };
  });
  const readsBack = (text: string) => {
    expect(treeOf(printExpression(parseExpression(text)))).toEqual(treeOf(text));
  };
  fc.assert(fc.property(expression, readsBack), { seed: 1, numRuns: 1000 });
});

/** For each model on standard input, the values of its `v`, or JAGS's message. */
const oracle = `library(rjags)
  run <- function(text) {
    model <- jags.model(textConnection(text), quiet = TRUE, n.adapt = 0)
    I(as.vector(jags.samples(model, "v", 1, progress.bar = "none")$v))
  }
  results <- lapply(readLines(file("stdin")), function(text) tryCatch(run(text), error = conditionMessage))
  cat(jsonlite::toJSON(results, digits = NA, auto_unbox = TRUE))`;

it('agrees with JAGS on every pair of operators', ({ skip }) => {
  skip(spawnSync('Rscript', ['-e', 'library(rjags); library(jsonlite)']).status !== 0, 'rjags or jsonlite is absent');
  const triples = [
    [2, 3, 2],
    [0, 1, 3],
    [1, 0, 0],
    [1, 5, 2],
  ];
  const models = triples
    .flatMap(([x, y, z]) =>
      infixes.flatMap((first) => [
        `- ${x} ${first} ${y}`,
        ...infixes.flatMap((second) => ['', '-'].map((sign) => `${x} ${first} ${sign}${y} ${second} ${z}`)),
      ]),
    )
    // Where && or || leaves its right side unread, the plain evaluator cannot know that side's length.
    .filter((expression) => !/(^0 &&|^[^0] \|\|).*:/.test(expression))
    .map((expression) => `model { v <- ${expression} }`);
  const { stdout } = spawnSync('Rscript', ['-e', oracle], { input: `${models.join('\n')}\n`, encoding: 'utf8' });
  const results: (string | number[])[] = JSON.parse(stdout);
  expect(results.filter(Array.isArray).length).toBeGreaterThan(models.length / 2);
  for (const [index, text] of models.entries()) {
    const result = results[index];
    if (typeof result === 'string') {
      expect(problemOf(text) !== undefined, text).toBe(result.includes('syntax error'));
    } else {
      const expected = result.map((value) => expect.closeTo(value, 6));
      expect([...evaluateAt(text).values.values()], text).toEqual(expected);
    }
  }
});
