// The library, as a user of the package sees it.
import { expect, it } from 'vitest';
import { assume, bind, buildGraph, map, Problem, pure, weight } from '../../src/index.js';
import { logNormal } from '../reference/support.js';

const model = `model { mu ~ dnorm(0, 1); twice <- 2 * mu; b ~ dbern(0.25); if (b) { u ~ dnorm(mu, 1) }
  for (i in 1:2) { y[i] ~ dnorm(twice, 1) } }`;

function graphAt(values: Record<string, number>, text: unknown = model) {
  const graph = buildGraph(text, { data: { y: [1, null] } });
  graph.begin();
  for (const [site, value] of Object.entries(values)) {
    graph.set(site, value);
    graph.propagate();
  }
  graph.commit();
  return graph;
}

const start = { mu: 0.5, b: 1, u: 2, 'y[2]': -1 };
const densityAt = (mu: number) =>
  logNormal(mu) + Math.log(0.25) + logNormal(2, mu) + logNormal(1, 2 * mu) + logNormal(-1, 2 * mu);

it('gives values, sites and the log density', () => {
  const graph = graphAt(start);
  expect(graph.logDensity).toBeCloseTo(densityAt(0.5), 12);
  expect(graph.sites().sort()).toEqual(['b', 'mu', 'u', 'y[2]']);
  expect([graph.get('twice'), Object.fromEntries(graph.values('y'))]).toEqual([1, { 'y[1]': 1, 'y[2]': -1 }]);
});

it('gives the change since begin, and undoes it', () => {
  const graph = graphAt(start);
  graph.begin();
  for (const mu of [3, -1]) {
    graph.set('mu', mu);
    expect(graph.propagate()).toBeCloseTo(densityAt(mu) - densityAt(0.5), 12);
  }
  graph.set('b', 0);
  graph.propagate();
  expect([graph.get('twice'), graph.get('u')]).toEqual([-2, null]);
  graph.rollback();
  expect([graph.get('twice'), graph.get('u')]).toEqual([1, 2]);
});

it('draws a choice anew when a later propagation brings its branch back', () => {
  const graph = graphAt(start);
  graph.begin();
  for (const b of [0, 1]) {
    graph.set('b', b);
    graph.propagate();
  }
  expect(graph.get('u')).not.toBe(2);
});

it('goes into an impossible state and out again', () => {
  const graph = graphAt({ ...start, b: 2 });
  expect(graph.logDensity).toBe(-Infinity);
  graph.begin();
  graph.set('b', 1);
  expect(graph.propagate()).toBe(Infinity);
  expect(graph.logDensity).toBeCloseTo(densityAt(0.5), 12);
});

it('builds the same model from nodes', () => {
  const nodes = [
    pure('two', 2),
    assume('mu', 'dnorm', [0, 1]),
    map('twice', 'two * mu'),
    assume('b', 'dbern', [0.25]),
    bind('choice', { if: 'b', nodes: [assume('u', 'dnorm', ['mu', 1])] }),
    weight('first', { value: 'y[1]', dist: 'dnorm', args: ['twice', 1] }),
    weight('second', { value: -1, dist: 'dnorm', args: ['twice', 1] }),
  ];
  expect(graphAt({ mu: 0.5, b: 1, u: 2 }, { nodes }).logDensity).toBeCloseTo(densityAt(0.5), 12);
});

it('starts at a draw that the seed decides', () => {
  const [first, same, other] = [4, 4, 5].map((seed) => buildGraph(model, { seed }).get('mu'));
  expect(same).toBe(first);
  expect(other).not.toBe(first);
});

it.each([
  ['first begin a transaction', [], (graph) => graph.set('mu', 1)],
  ['first commit or roll back', ['begin'], (graph) => graph.begin()],
  ['first propagate or roll back', ['begin', 'set'], (graph) => graph.commit()],
  ['first propagate or roll back', ['begin', 'set'], (graph) => graph.get('twice')],
  ['twice is not one random choice', ['begin'], (graph) => graph.set('twice', 1)],
  ['y[1] is not one random choice', ['begin'], (graph) => graph.set('y[1]', 1)],
  ['no variable twise. Did you mean', [], (graph) => graph.get('twise')],
  ['y has 2 elements', [], (graph) => graph.get('y')],
  ['y[3] is not a part of y[1:2]', [], (graph) => graph.get('y[3]')],
])('refuses a misuse: %s', (message, steps, misuse) => {
  const graph = graphAt(start);
  for (const step of steps) graph[step]('mu', 1);
  expect(() => misuse(graph)).toThrow(Problem);
  expect(() => misuse(graph)).toThrow(message);
});
