// Whatever it is given, the reader returns a spec or throws a Problem. `FUZZ_RUNS` sets the length of a run.
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { readModel } from '../../src/language/read-model.js';
import { randomModel } from '../support/random-models.js';
import { graphOf } from './graph-of.js';
import { problemOf } from './support.js';

const settings = { seed: 1, numRuns: Number(process.env.FUZZ_RUNS ?? 2000) };
const texts = Array.from({ length: 40 }, (_, seed) => randomModel(seed).text);
const graphs = texts.map((text) => JSON.stringify(graphOf(readModel(text))));

const words = 'model data var function for in if else return observe weight T I log x constructor __proto__';
const symbols = '{ } ( ) [ ] , ; ~ <- = == - ! ^ : % %*% # /* */ " \\ 1 1e . \n \r \0';
const fragment = fc.oneof(
  fc.constantFrom(...`${words} ${symbols}`.split(' ')),
  fc.string({ unit: 'binary', maxLength: 2 }),
);

function expectResultsAndProblems(sources: fc.Arbitrary<unknown>) {
  const outcomes = new Set<string>();
  const check = (source: unknown) => {
    const problem = problemOf(source);
    outcomes.add(problem === undefined ? 'read' : 'refused');
    expect(problem?.detail ?? '').not.toMatch(/undefined|\[object/);
  };
  fc.assert(fc.property(sources, check), settings);
  expect(outcomes).toEqual(new Set(['read', 'refused']));
}

it.each([
  ['model text', texts],
  ['the text of a graph', graphs],
])('%s with parts cut out and put in', (_form, originals) => {
  const edits = fc.array(fc.tuple(fc.noBias(fc.nat()), fc.nat(8), fragment), { minLength: 1, maxLength: 3 });
  const edited = fc.tuple(fc.constantFrom(...originals), edits).map(([original, changes]) =>
    changes.reduce((text, [place, cut, added]) => {
      const offset = place % text.length;
      return text.slice(0, offset) + added + text.slice(offset + cut);
    }, original),
  );
  expectResultsAndProblems(edited);
});

it('a graph with a field set to any value', () => {
  const field = fc.constantFrom(
    ...'id kind for target value expr dist args truncate log if else nodes call 0'.split(' '),
  );
  const value = fc.oneof(fc.jsonValue({ maxDepth: 2 }), fragment);
  const changed = fc
    .tuple(fc.constantFrom(...graphs), fc.nat(), field, value)
    .map(([text, place, key, replacement]) => {
      const containers: Record<string, unknown>[] = [];
      const graph = JSON.parse(text, (_key, part) => {
        if (typeof part === 'object') containers.push(part);
        return part;
      });
      containers[place % containers.length][key] = replacement;
      return graph;
    });
  expectResultsAndProblems(changed);
});
