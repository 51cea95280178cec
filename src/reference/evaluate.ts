// The referee: a model's log density from scratch, by a route that shares nothing with the planner or generated code.
import type { DataSet } from '../data/data-set.js';
import { Problem } from '../problem/problem.js';
import type { CallExpression, Expression, ModelSpec } from '../spec/model.js';
import { allExpressions, allStatements, expressionsOf } from '../spec/walk.js';
import { Block } from './block.js';
import { numbered, type SiteValues, type Surroundings } from './trace.js';
import { allIndices, numberOf } from './value.js';

export interface Evaluation {
  readonly logDensity: number;
  /** Why the density is 0, if it is. `values` and `sites` may then lack what depends on the cause. */
  readonly reason?: string;
  /** Each element that the model block defines in this state, observed or not, by a name such as `x[2,3]`. */
  readonly values: ReadonlyMap<string, number>;
  /**
   * The address of each unobserved draw: its element's name, after the calls that lead to it, as in
   * `outer@9:12[2]/inner@3:10/u`. A call has its function, its position and the counters of the loops around it in
   * its own body. A site without indices in a function's loops takes their counters as indices, and one that a
   * call draws again is numbered: `u#2`.
   */
  readonly sites: readonly string[];
}

/** In a JSON graph a position starts with the node, and calls that still share one are numbered: `f@y:1:1#2`. */
function callLabels({ dataBlock, body, functions }: ModelSpec): (call: CallExpression) => string {
  const labels = new Map<Expression, string>();
  const uses = new Map<string, number>();
  const statements = allStatements([...dataBlock, ...body, ...functions.flatMap((definition) => definition.body)]);
  for (const call of statements.flatMap(expressionsOf).flatMap(allExpressions)) {
    if (call.kind !== 'call' || !functions.some(({ name }) => name === call.name)) continue;
    const label = `${call.name}@${[call.at.node, call.at.line, call.at.column].filter(Boolean).join(':')}`;
    labels.set(call, numbered(label, uses));
  }
  return (call) => labels.get(call) ?? call.name;
}

/** A statement may be tried several times, but the caller is asked once for each site. */
function remembering(siteValue: SiteValues): SiteValues {
  const known = new Map<string, number>();
  return (address, draw) => {
    const value = known.get(address) ?? siteValue(address, draw);
    known.set(address, value);
    return value;
  };
}

function reasonOf({ traces, lacking }: Block): string | undefined {
  const reason = traces.find((trace) => trace.reason !== undefined)?.reason;
  return reason ?? (lacking.length > 0 ? `Nothing defines ${lacking.join(', ')}.` : undefined);
}

/** What the data block defines is data to the model block. Its draws are asked for, but are not sites and not weighed. */
function withDataBlock(spec: ModelSpec, data: DataSet, surroundings: Surroundings): DataSet {
  const block = new Block(spec.dataBlock, spec.declarations, data, surroundings);
  const reason = reasonOf(block);
  if (reason !== undefined) throw new Problem('invalid-data-block', `The data block has no value. ${reason}`);
  const extended = new Map(data);
  for (const [name, variable] of block.variables) {
    const given = data.get(name);
    const shape = given?.shape ?? variable.shape();
    const values = Float64Array.from(allIndices(shape), (indices, offset) =>
      variable.has(indices) ? numberOf(variable.element(indices)) : (given?.values[offset] ?? Number.NaN),
    );
    extended.set(name, { shape, values });
  }
  return extended;
}

export function evaluateModel(spec: ModelSpec, data: DataSet, siteValue: SiteValues): Evaluation {
  const shared = { functions: spec.functions, labelOf: callLabels(spec) };
  const allData = withDataBlock(spec, data, { ...shared, siteValue: remembering(siteValue) });
  const block = new Block(spec.body, spec.declarations, allData, { ...shared, siteValue: remembering(siteValue) });
  const sites = block.traces.flatMap((trace) => trace.sites);
  if (new Set(sites).size < sites.length) {
    const repeated = sites.find((address, index) => sites.indexOf(address) < index);
    throw new Problem('defined-twice', `${repeated} is drawn twice.`);
  }
  const sum = block.traces.reduce((total, { logDensity }) => total + logDensity, 0);
  const reason = reasonOf(block);
  return { logDensity: reason === undefined ? sum : -Infinity, reason, values: block.values, sites };
}
