// Computes the variables that the data fix. Their elements may need each other, in any order and to any depth.
import { absent, elementName, indicesAt } from '../../math/array.js';
import { after } from '../terms/apply.js';
import { Cursor, compileKnown } from '../terms/known.js';
import { rangeOfValues } from '../terms/range.js';
import type { Storage } from '../terms/storage.js';
import type { Term } from '../terms/term.js';
import { fitted } from './local-arrays.js';
import type { Placement } from './placement.js';
import { cycleProblem } from './shapes.js';
import type { Value } from './value.js';

export interface FixedVariable {
  readonly shape: readonly number[];
  readonly storage: Storage & { readonly values: Float64Array };
  readonly placements: readonly Placement[];
}

/** The term of the element at each turn of `placement.elements`. */
export function elementTerm({ relation, shape, turns }: Placement, right: Value): Term {
  const value = fitted(right, shape, relation.statement.target);
  return after(value.shape, value.at(turns));
}

/** Thrown by a read of an element that is yet to be computed, so that the call stack does not grow with the model. */
class Needed {
  constructor(
    readonly variable: number,
    readonly offset: number,
  ) {}
}

const [waiting, begun, done] = [1, 2, 0];

export function computeFixed(group: readonly FixedVariable[]): void {
  const tasks = group.map(({ storage, placements }, variable) => {
    const states = new Uint8Array(storage.size);
    const [owners, nodes] = [new Int32Array(storage.size), new Int32Array(storage.size)];
    for (const [owner, { offsets }] of placements.entries()) {
      for (let node = 0; node < offsets.length; node++) {
        states[offsets[node]] = waiting;
        owners[offsets[node]] = owner;
        nodes[offsets[node]] = node;
      }
    }
    storage.resolve = (offset) => {
      if (states[offset] > done) throw new Needed(variable, offset);
      return storage.values[offset] ?? Number.NaN;
    };
    return { states, owners, nodes };
  });
  const evaluators = group.map(({ placements }) =>
    placements.map((placement) => {
      const cursor = new Cursor();
      const evaluate = compileKnown(elementTerm(placement, placement.relation.right as Value), cursor);
      return (node: number): number => {
        placement.elements.domain.seek(cursor, node);
        return evaluate();
      };
    }),
  );
  const stack: Needed[] = [];
  const attempt = (variable: number, offset: number): void => {
    const { states, owners, nodes } = tasks[variable];
    states[offset] = begun;
    try {
      group[variable].storage.values[offset] = evaluators[variable][owners[offset]](nodes[offset]);
      states[offset] = done;
    } catch (needed) {
      if (!(needed instanceof Needed)) throw needed;
      stack.push(new Needed(variable, offset));
      if (tasks[needed.variable].states[needed.offset] === begun) refuseCycle(group, stack, needed);
      stack.push(needed);
    }
  };
  for (const [variable, { states }] of tasks.entries()) {
    for (let offset = 0; offset < states.length; offset++) {
      if (states[offset] !== done) attempt(variable, offset);
      for (let next = stack.pop(); next !== undefined; next = stack.pop()) attempt(next.variable, next.offset);
    }
  }
  for (const { storage } of group)
    Object.assign(storage, { resolve: undefined, range: rangeOfValues(storage.values, absent) });
}

function refuseCycle(group: readonly FixedVariable[], stack: readonly Needed[], again: Needed): never {
  const start = stack.findIndex(({ variable, offset }) => variable === again.variable && offset === again.offset);
  const nameOf = ({ variable, offset }: Needed): string =>
    elementName(group[variable].storage.name, indicesAt(group[variable].shape, offset));
  throw cycleProblem(stack.slice(start).map(nameOf), group[again.variable].placements[0].relation.statement.at);
}
