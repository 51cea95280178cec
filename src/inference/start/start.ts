// The bounded search for a state of positive density, which differs from chain to chain.
import type { DataSet } from '../../data/data-set.js';
import { sitesByCell } from '../../graph/elements.js';
import { explainNode, impossibleNodes } from '../../graph/explain.js';
import type { Graph } from '../../graph/graph.js';
import type { Chooser } from '../../graph/sites.js';
import type { Random } from '../../math/random.js';
import { Problem } from '../../problem/problem.js';
import { initsOf } from './inits.js';
import { Repair } from './repair.js';
import { tame } from './tame.js';

/** How far from 0, on the scale of the whole line, each attempt in turn lets a value be. The last draws from the prior as it is. */
const radii = [2, 1, 0.3, 0.05, 0.001, Infinity];
const mostRounds = 200;
const mostSweeps = 200;
/** Evaluations of nodes: so many, and as many again as the second number of passes over the graph. */
const [leastWork, mostPasses] = [3_000_000, 400];
const mostLimitsReached = 3;

function chooser(graph: Graph, random: Random, inits: DataSet, radius: number, isEager: boolean): Chooser {
  return (node, values) => {
    const { family } = graph.nodes.unitOf(node);
    if (radius < Infinity || family?.sample === undefined) tame(graph, node, values, Math.min(radius, 100), random);
    // A latent state such as "alive" or "present" allows any observation when it is 1.
    if (isEager && family?.name === 'dbern' && graph.cells[graph.plan.layout.operands + 2] > 0) values[0] = 1;
    const given = inits.size === 0 ? undefined : initsOf(graph, inits, node);
    if (given === undefined) return;
    values.set(given.map((value, place) => (Number.isNaN(value) ? values[place] : value)));
    const total =
      family?.kind === 'multivariate' && family.constraint === 'simplex'
        ? values.reduce((sum, value) => sum + value)
        : 1;
    values.set(values.map((value) => value / total));
  };
}

export function findStart(graph: Graph, random: Random, inits: DataSet = new Map()): void {
  const { state } = graph;
  const isPinned = (node: number): boolean =>
    inits.size > 0 && initsOf(graph, inits, node)?.some((value) => !Number.isNaN(value)) === true;
  const repair = new Repair(graph, random, sitesByCell(graph.plan), isPinned);
  const nodeCount = graph.nodes.staticUnits.at(-1)?.end ?? 0;
  const lastEvaluation = state.evaluations + leastWork + mostPasses * nodeCount;
  let nearest: { count: number; problem: Problem } | undefined;
  let limitsReached = 0;
  const goesOn = (): boolean =>
    !graph.isPossible && state.evaluations < lastEvaluation && limitsReached < mostLimitsReached;
  const noteLimit = (): void => {
    if (state.suspect?.fault.code === 'limit-reached') limitsReached++;
    if (state.impossibleTerms > 0 && state.impossibleTerms < (nearest?.count ?? Infinity)) {
      nearest = { count: state.impossibleTerms, problem: explainNode(graph, impossibleNodes(graph)[0]) };
    }
    state.suspect = undefined;
  };
  state.suspect = undefined;
  for (let round = 0; round === 0 || (round < mostRounds && goesOn()); round++) {
    for (const [place, radius] of radii.entries()) {
      if (round + place > 0 && !goesOn()) break;
      graph.simulate(chooser(graph, random, inits, radius, place % 2 === 1));
      if (!graph.isPossible) repair.meetConstraints();
      noteLimit();
      // Few sweeps at first, since a new attempt is cheaper where it is enough.
      for (let sweep = 0; sweep < Math.min(round * round * 5, mostSweeps) && goesOn(); sweep++) {
        repair.sweep();
        repair.meetConstraints();
        noteLimit();
      }
    }
  }
  if (graph.isPossible || nearest === undefined) return;
  const { detail, ...where } = nearest.problem.fields;
  const advice =
    inits.size > 0 ? 'Check the initial values.' : 'If the model and data do allow one, give it as "inits".';
  throw new Problem(
    'no-starting-point',
    `No starting point was found. ${detail} ${limitsReached > 0 ? '' : advice}`.trim(),
    where,
  );
}
