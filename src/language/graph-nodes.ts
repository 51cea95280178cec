// Lowers the nodes of a JSON graph to statements.
import { type Position, Problem } from '../problem/problem.js';
import type { Bounds, DistributionCall, Expression, Statement, VariableExpression } from '../spec/model.js';
import type { BindFields, Bounded, Definition, Density, GraphNode, WeightFields } from './graph-schema.js';
import { checkedName, graphProblem, lowerExpression } from './graph-values.js';
import { nestingLimit, nestingProblem } from './limits.js';

/** A node's position, and the counters of its own plate and of those around it, outermost first. */
interface Place {
  readonly id: string;
  readonly at: Position;
  readonly counters: readonly string[];
}

export function lowerNodes(nodes: readonly GraphNode[], counters: readonly string[] = []): Statement[] {
  const ids = new Set<string>();
  return nodes.flatMap((node) => {
    if (ids.has(node.id)) {
      const hint = 'To define one variable in parts, give each part an id of its own and a "target".';
      throw new Problem('duplicate-name', `Two nodes of one list have the id ${node.id}. ${hint}`, { node: node.id });
    }
    ids.add(node.id);
    return lowerPlate(node, counters);
  });
}

function lowerPlate(node: GraphNode, outer: readonly string[]): Statement[] {
  const at = { node: node.id };
  const ranges = Object.entries((node.kind !== 'return' && node.for) || {});
  const counters = [...outer, ...ranges.map(([counter]) => checkedName(counter, 'counter', at))];
  if (counters.length > nestingLimit) throw nestingProblem(at);
  return ranges.reduceRight(
    (body: Statement[], [counter, range]) => [
      { kind: 'for', counter, over: lowerExpression(range, `for.${counter}`, at), body, at },
    ],
    lowerNode(node, { id: node.id, at, counters }),
  );
}

function lowerNode(node: GraphNode, place: Place): Statement[] {
  const { at } = place;
  switch (node.kind) {
    case 'pure':
      return [define(node, lowerExpression(node.value, 'value', at), place)];
    case 'map':
      return [define(node, lowerExpression(node.expr, 'expr', at), place)];
    case 'assume':
      return [{ kind: 'assume', target: targetOf(node, place), distribution: lowerDensity(node.dist, node, at), at }];
    case 'weight':
      return [lowerWeight(node, at)];
    case 'bind':
      return lowerBind(node, place);
    case 'return':
      return [{ kind: 'return', value: lowerExpression(node.expr, 'expr', at), at }];
  }
}

function define(node: Definition, value: Expression, place: Place): Statement {
  const target = targetOf(node, place, value.kind === 'array' ? value.shape : []);
  return { kind: 'map', target, value, at: place.at };
}

/** In a plate, an array that is written out takes the axes after those of the counters. */
function targetOf(
  { target }: Definition,
  { id, at, counters }: Place,
  shape: readonly number[] = [],
): VariableExpression {
  const repeated = counters.find((counter, axis) => counters.indexOf(counter) < axis);
  if (target === undefined && repeated !== undefined) {
    throw graphProblem(`Two of its plates have the counter ${repeated}. Rename one.`, at);
  }
  const indices = counters.length === 0 ? '' : `[${[...counters, ...shape.map((extent) => `1:${extent}`)].join()}]`;
  const lowered = lowerExpression(target ?? `${checkedName(id, 'id', at)}${indices}`, 'target', at);
  if (lowered.kind === 'variable') return target === undefined ? { ...lowered, at } : lowered;
  throw graphProblem('"target" must be a name with any indices, such as "x[i, 1:3]".', at);
}

function lowerDensity(name: string, node: Density, at: Position): DistributionCall {
  const given = Object.entries(node.args ?? []).map(([key, value]) =>
    Array.isArray(node.args)
      ? { value: lowerExpression(value, `args[${key}]`, at) }
      : { name: checkedName(key, 'parameter', at), value: lowerExpression(value, `args.${key}`, at) },
  );
  const bounds = lowerBounds(node, at);
  return { name: checkedName(name, 'distribution', at), arguments: given, ...(bounds && { bounds }), at };
}

function lowerBounds({ truncate, restrict }: Bounded, at: Position): Bounds | undefined {
  if (truncate && restrict) throw graphProblem('"truncate" and "restrict" cannot go together.', at);
  const given = truncate ?? restrict;
  if (given === undefined) return undefined;
  const field = truncate ? 'truncate' : 'restrict';
  return {
    kind: truncate ? 'truncated' : 'restricted',
    ...(given.lower !== undefined && { lower: lowerExpression(given.lower, `${field}.lower`, at) }),
    ...(given.upper !== undefined && { upper: lowerExpression(given.upper, `${field}.upper`, at) }),
  };
}

/** Refuses the fields of a node's other forms, which would otherwise be dropped unread. */
function allowOnly(node: object, form: string, others: readonly string[], at: Position): void {
  const allowed = ['id', 'kind', 'for', form, ...others];
  const stray = Object.entries(node).find(([field, value]) => value !== undefined && !allowed.includes(field));
  if (stray !== undefined) throw graphProblem(`"${stray[0]}" cannot go with "${form}".`, at);
}

function lowerWeight(node: WeightFields, at: Position): Statement {
  for (const form of ['log', 'condition'] as const) {
    const value = node[form];
    if (value === undefined) continue;
    allowOnly(node, form, [], at);
    return { kind: form === 'log' ? 'weight' : form, value: lowerExpression(value, form, at), at };
  }
  if (node.dist === undefined || node.value === undefined) {
    throw graphProblem('A weight needs "log", or "condition", or both "dist" and "value".', at);
  }
  const distribution = lowerDensity(node.dist, node, at);
  return { kind: 'observe', value: lowerExpression(node.value, 'value', at), distribution, at };
}

function lowerBind(node: BindFields, place: Place): Statement[] {
  const { at, counters } = place;
  if (node.call !== undefined) {
    allowOnly(node, 'call', ['args', 'target'], at);
    const operands = (node.args ?? []).map((value, index) => lowerExpression(value, `args[${index}]`, at));
    return [define(node, { kind: 'call', name: checkedName(node.call, 'function', at), operands, at }, place)];
  }
  if (node.nodes === undefined) throw graphProblem('A bind needs "nodes" or "call".', at);
  allowOnly(node, 'nodes', ['if', 'else'], at);
  if (node.if === undefined) {
    if (node.else !== undefined) throw graphProblem('"else" needs an "if".', at);
    return lowerNodes(node.nodes, counters);
  }
  const test = lowerExpression(node.if, 'if', at);
  const [consequent, alternative] = [node.nodes, node.else ?? []].map((branch) => lowerNodes(branch, counters));
  return [{ kind: 'if', test, consequent, alternative, at }];
}
