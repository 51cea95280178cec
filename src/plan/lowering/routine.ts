// Gives cells to the result of a routine, so that it is computed once for all that read it.
import type { Position } from '../../problem/problem.js';
import type { Domain } from '../domain.js';
import type { Role } from '../plate.js';
import { copyRoutine, runRoutine, unpackOperands } from '../routines.js';
import { plus, times } from '../terms/apply.js';
import { Cursor, compileEach } from '../terms/known.js';
import { element } from '../terms/memory.js';
import { rangeOfValues } from '../terms/range.js';
import { makeStorage, type Storage } from '../terms/storage.js';
import type { Term } from '../terms/term.js';
import { blockAt } from './blocks.js';
import type { Context } from './context.js';
import { PlateRegion } from './region.js';
import { listed, offsetOf, sizeOf, type Value } from './value.js';

export interface RoutineCall {
  readonly routine: string;
  readonly operands: readonly Value[];
  readonly shape: readonly Term[];
  readonly at: Position;
  /** The result has to have an address. */
  readonly needsBlock?: boolean;
}

type RoutineRole = Role & { kind: 'routine' };

function evaluateNow(role: RoutineRole, terms: readonly Term[], domain: Domain, starts: Int32Array): Storage {
  const values = new Float64Array(starts[domain.size]);
  const cursor = new Cursor(role.isQuiet);
  const list: number[] = [];
  const actions = terms.map((term) => compileEach(term, cursor, (value) => list.push(value)));
  domain.forEach(cursor, (node) => {
    list.length = 0;
    for (const action of actions) action();
    const operands = unpackOperands(Float64Array.from(list), role.resultRank, role.ranks);
    runRoutine(role.routine, operands, values.subarray(starts[node], starts[node + 1]));
  });
  return { ...makeStorage('', values.length, true, values), range: rangeOfValues(values) };
}

function inStorage(region: PlateRegion, role: RoutineRole, terms: readonly Term[], { shape, at }: RoutineCall): Value {
  const { domain } = region;
  const size = sizeOf({ shape });
  const starts = domain.startsOf(size, at);
  const isKnown = terms.every((term) => term.isKnown);
  const storage = isKnown ? evaluateNow(role, terms, domain, starts) : makeStorage('', starts[domain.size], false);
  if (!isKnown) {
    const offsets = new Int32Array(storage.size).map((_, offset) => offset);
    region.put({ role, at, operands: terms }, { storage, offsets, starts });
  }
  const start =
    size.op === 'constant'
      ? times(domain.position, size)
      : element(makeStorage('', starts.length, true, Float64Array.from(starts)), domain.position);
  return { shape, at: (indices) => element(storage, plus(start, offsetOf(shape, indices))) };
}

export function callRoutine(call: RoutineCall, context: Context): Value {
  const { routine, operands, shape, at } = call;
  const terms = [...shape, ...operands.flatMap(listed)];
  if (terms.some((term) => term.indices.length > 0)) throw new Error(`${routine} is called inside a reduction.`);
  const depth = Math.max(...terms.map((term) => term.depth));
  const outer = context.region;
  const region = outer instanceof PlateRegion ? outer.over(outer.domain.home(depth)) : outer;
  const isStored = region instanceof PlateRegion && !call.needsBlock && shape.every((extent) => extent.isKnown);
  const ranks = operands.map((operand) => operand.shape.length);
  const isQuiet = context.isGuarded ?? false;
  const role: RoutineRole = { kind: 'routine', routine, ranks, resultRank: shape.length, isBlock: !isStored, isQuiet };
  const place = region instanceof PlateRegion ? region.domain.id : 0;
  const key = [routine, place, isStored, isQuiet, ...terms.map((term) => term.key)].join();
  const result =
    region.routines.get(key) ??
    (isStored
      ? inStorage(region, role, terms, call)
      : { ...blockAt(region.add({ role, at, operands: terms }), shape.length, { name: 'the result', at }), shape });
  region.routines.set(key, result);
  return result;
}

export function copied(value: Value, context: Context, at: Position, needsBlock = false): Value {
  const source = { ...value, at: value.raw ?? value.at };
  return callRoutine({ routine: copyRoutine, operands: [source], shape: value.shape, at, needsBlock }, context);
}

/** One number for a value, by which it passes into or out of a scope. */
export function handleOf(value: Value, context: Context, at: Position): Term {
  if (value.handle !== undefined) return value.handle;
  return value.shape.length === 0 ? value.at([]) : (copied(value, context, at, true).handle as Term);
}
