// The value that a site takes in one attempt at a start: its initial value, or else a tamed draw from its prior.
import type { DataSet } from '../../data/data-set.js';
import type { Graph } from '../../graph/graph.js';
import type { Chooser } from '../../graph/sites.js';
import type { Random } from '../../math/random.js';
import { initsOf } from './inits.js';
import { tame } from './tame.js';

export function chooser(graph: Graph, random: Random, inits: DataSet, radius: number, isEager: boolean): Chooser {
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
