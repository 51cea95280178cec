// The plates of the statements that draw.
import { functions } from '../../functions/registry.js';
import { type Position, Problem } from '../../problem/problem.js';
import type { DistributionCall } from '../../spec/model.js';
import type { Plate } from '../plate.js';
import { apply } from '../terms/apply.js';
import { required } from '../terms/require.js';
import type { Term } from '../terms/term.js';
import { blockAt } from './blocks.js';
import type { Context } from './context.js';
import { callBuiltIn, lower } from './expression.js';
import { Law, type Subject } from './law.js';
import { observableSums } from './names.js';
import { PlateRegion, type Region, ScopeRegion } from './region.js';
import { bind, exported, madeFrame, scopeInside } from './scopes.js';
import { scalar, sizeOf, squeezed, type Value } from './value.js';

/** A function on the right of `~`. Where nothing observes it, it is only a function. */
export interface Observable extends Value {
  readonly call: DistributionCall;
  readonly subject: Subject;
  readonly parts: readonly Value[];
  /** For all but the sums. */
  readonly law?: Law;
}

/** What stands on the right of `~`. */
export type Source = Law | Observable;

export function sourceOf(call: DistributionCall, subject: Subject, context: Context): Source {
  const law = observableSums.includes(call.name) ? undefined : new Law(call, subject, context);
  if (law !== undefined && (law.family.kind === 'multivariate' || !law.family.isObservableFunction)) return law;
  const entry = functions.get(call.name);
  if (entry === undefined || call.bounds !== undefined || (law === undefined && call.arguments.length === 0)) {
    throw new Problem('wrong-arguments', `${call.name} needs arguments, and cannot be truncated.`, call.at);
  }
  const parts = law?.parameters ?? call.arguments.map(({ value }) => squeezed(lower(value, context)));
  return { ...callBuiltIn(entry, parts, context, call.at), call, subject, parts, law };
}

/** Also adds to `region` the weight that turns a truncated draw into one that `I(,)` only restricts. */
export function assumePlate(law: Law, x: Value, region: Region, at: Position, blockRank?: number): Plate {
  const { family, parameters, logMass, subject } = law;
  if (law.onlyRestricts) region.put({ role: { kind: 'weight' }, at, value: logMass });
  const ranks = parameters.map(({ shape }) => shape.length);
  const role = { kind: 'assume', family: family.name, ranks, isTruncated: logMass !== undefined, blockRank } as const;
  const value = law.logDensity(x, true, region);
  return { role, at, name: subject.name, label: subject.indices, value, operands: law.operands(), shown: law.shown(x) };
}

/** A draw that has cells of its own, and not those of a variable. */
export function draw(law: Source, region: Region, at: Position): Value {
  if (!(law instanceof Law)) return law;
  const { call, subject } = law;
  if (law.family.sample === undefined && region instanceof ScopeRegion) {
    const detail = `${subject.name} exists only in some states, so its prior has to be proper, and ${call.name} is not.`;
    throw new Problem('improper-prior', detail, { ...call.at, variable: subject.name });
  }
  const rank = law.shape.length;
  if (rank === 0) {
    const own = region.add((value) => assumePlate(law, scalar(value), region, at));
    const fault = { code: 'no-value', text: `${subject.name} could not be drawn.`, at, variable: subject.name };
    return scalar(required(apply('==', own, own), own, fault));
  }
  const inBlock = (handle: Term): Value => blockAt(handle, rank, { name: subject.name, at });
  const add = (where: Region): Term => where.add((handle) => assumePlate(law, inBlock(handle), where, at, rank));
  if (law.shape.every((extent) => extent.isKnown) && region instanceof PlateRegion)
    return { ...inBlock(add(region)), shape: law.shape };
  // A value of another size is another site.
  const scope = scopeInside(region);
  const handle = add(scope);
  return inBlock(exported(handle, scope, madeFrame(bind('branch', region, sizeOf(law), [scope], at), at)));
}
