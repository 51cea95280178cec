// The library: build a model, hold it as a graph, and run transactions on it by hand.
import { readData } from './data/read.js';
import { type ModelGraph, NamedGraph } from './graph/by-name.js';
import { prepareModel } from './inference/prepare.js';
import { readModel } from './language/read-model.js';

export { assume, bind, map, pure, returns, weight } from './language/builder.js';
export { Problem } from './problem/problem.js';
export type { ModelGraph };

export interface GraphOptions {
  /** As in a request: an object with matrices as arrays of rows and `null` for NA, or text in R dump form. */
  readonly data?: unknown;
  /** For the first state, and for the choices that later changes bring into being. The default is 0. */
  readonly seed?: number;
}

/** `model` is text or a JSON graph. The graph starts at a draw from the prior. */
export function buildGraph(model: unknown, { data = {}, seed = 0 }: GraphOptions = {}): ModelGraph {
  return new NamedGraph(prepareModel(readModel(model), readData(data), { dataSeed: seed }), seed);
}
