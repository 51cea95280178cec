// Moves a draw from a vague prior to where a chain can start: such a draw is often thousands of units out, or at 1e-300.
import type { ScalarDistribution } from '../../distributions/distribution.js';
import type { Graph } from '../../graph/graph.js';
import { inverseLogit, toLine } from '../../math/logarithms.js';
import type { Random } from '../../math/random.js';

/** A starting value lies no further into a tail of its prior than this, unless the draw is by a pole: exp(-25) from an end. */
const [leastLogTail, leastLogTailByPole, nearPole] = [Math.log(1e-3), Math.log(1e-12), 25];

function fromLine(place: number, lower: number, upper: number): number {
  if (Number.isFinite(lower))
    return lower + (Number.isFinite(upper) ? (upper - lower) * inverseLogit(place) : Math.exp(place));
  return Number.isFinite(upper) ? upper - Math.exp(-place) : place;
}

function tamedScalar(
  { logCdf }: ScalarDistribution,
  operands: Float64Array,
  drawn: number,
  radius: number,
  random: Random,
): number {
  const [lower, upper, ...parameters] = operands;
  if (Math.abs(toLine(drawn, lower, upper)) <= radius) return drawn;
  const value = fromLine(radius * (2 * random.uniform() - 1), lower, upper);
  const isByPole = Number.isFinite(lower) && Math.abs(toLine(drawn, lower, upper)) > nearPole;
  const least = isByPole ? leastLogTailByPole : leastLogTail;
  const isPlausible = logCdf === undefined || [false, true].every((tail) => logCdf(value, tail, ...parameters) > least);
  return isPlausible && value > lower && value < upper ? value : drawn;
}

/** For a `Chooser`, which finds the site's operands still in place. */
export function tame(graph: Graph, node: number, values: Float64Array, radius: number, random: Random): void {
  const { family } = graph.nodes.unitOf(node);
  const start = graph.plan.layout.operands;
  if (family?.kind === 'scalar' && !family.isDiscrete) {
    values[0] = tamedScalar(
      family,
      graph.cells.subarray(start, start + 2 + family.parameters.length),
      values[0],
      radius,
      random,
    );
  } else if (family?.kind === 'multivariate' && family.constraint === 'real') {
    const centre = graph.cells.subarray(start + 3, start + 3 + values.length);
    const farthest = values.reduce((most, value, place) => Math.max(most, Math.abs(value - centre[place])), radius);
    values.set(values.map((value, place) => centre[place] + ((value - centre[place]) * radius) / farthest));
  } else if (family?.kind === 'multivariate' && family.constraint === 'simplex') {
    const count = values.filter((value) => value > 0).length;
    values.set(values.map((value) => (value > 0 ? (value + 1 / count) / 2 : 0)));
  }
}
