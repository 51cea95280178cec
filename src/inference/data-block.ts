// Runs a model's data block once, forwards. What it defines is data to the model block, the same for every chain.
import type { DataSet } from '../data/data-set.js';
import { derivedUnits, valueAtOffset } from '../graph/elements.js';
import { explainNode, impossibleNodes } from '../graph/explain.js';
import { Graph } from '../graph/graph.js';
import { absent } from '../math/array.js';
import { Random } from '../math/random.js';
import { makePlan } from '../plan/make-plan.js';
import { Problem } from '../problem/problem.js';
import type { ModelSpec } from '../spec/model.js';

/** Chains take the streams from 0. */
const dataStream = -1;

export function withDataBlock(spec: ModelSpec, data: DataSet, seed: number): DataSet {
  if (spec.dataBlock.length === 0) return data;
  const plan = makePlan({ ...spec, body: spec.dataBlock, dataBlock: [] }, data);
  const defined = [...plan.variables.values()].filter(({ role }) => role !== 'data');
  const graph = new Graph(plan);
  graph.sites.random = new Random(seed, dataStream);
  graph.simulate();
  if (!graph.isPossible) throw explainNode(graph, impossibleNodes(graph)[0]);
  graph.derive(derivedUnits(graph, defined));
  const extended = new Map(data);
  for (const variable of defined) {
    const { name, shape, storage } = variable;
    if (shape === undefined || storage === undefined) {
      throw new Problem('invalid-data-block', `The shape of ${name} depends on a draw of the data block.`, {
        variable: name,
      });
    }
    const values = new Float64Array(storage.size).map((_, offset) => valueAtOffset(graph, variable, offset));
    extended.set(name, {
      ...data.get(name),
      shape,
      values: values.map((value) => (value === absent ? Number.NaN : value)),
    });
  }
  return extended;
}
