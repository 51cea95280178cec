// Makes a model in TypeScript, node by node. The nodes are those of the JSON graph.
import type { ModelSpec } from '../spec/model.js';
import type {
  BindFields,
  Bounded,
  Definition,
  GraphArguments,
  GraphExpression,
  GraphNode,
  GraphNumbers,
  JsonGraph,
  WeightFields,
} from './graph-schema.js';
import { lowerJsonGraph } from './json-graph.js';

/** A constant. */
export function pure(id: string, value: GraphNumbers, options?: Definition): GraphNode {
  return { ...options, id, kind: 'pure', value };
}

/** A value computed from other nodes and data. */
export function map(id: string, expr: GraphExpression, options?: Definition): GraphNode {
  return { ...options, id, kind: 'map', expr };
}

/** A random variable. */
export function assume(id: string, dist: string, args: GraphArguments = [], options?: Definition & Bounded): GraphNode {
  return { ...options, id, kind: 'assume', dist, args };
}

/** A term of the log density: `{ log }`, `{ condition }` or `{ value, dist, args }`. */
export function weight(id: string, term: WeightFields): GraphNode {
  return { ...term, id, kind: 'weight' };
}

/** A sub-model: a branch `{ if, nodes, else }`, a loop `{ for, nodes }` or a call `{ call, args }`. */
export function bind(id: string, form: BindFields): GraphNode {
  return { ...form, id, kind: 'bind' };
}

/** Ends a function with a value. */
export function returns(id: string, expr: GraphExpression): GraphNode {
  return { id, kind: 'return', expr };
}

export function buildModel(nodes: readonly GraphNode[], rest?: Omit<JsonGraph, 'nodes'>): ModelSpec {
  return lowerJsonGraph({ ...rest, nodes });
}
