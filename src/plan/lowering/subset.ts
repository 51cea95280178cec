// Indexing: which elements a list of subscripts selects, and the checks that they lie within the array.
import { roundingSlack } from '../../math/rounding.js';
import { type Position, Problem } from '../../problem/problem.js';
import { allOf, apply, choose, minus, plus } from '../terms/apply.js';
import { elementText } from '../terms/fault.js';
import { isWholeTest, required } from '../terms/require.js';
import { constant, one, type Term } from '../terms/term.js';
import { describeShape, reindexed, squeezed, type Value, withRank } from './value.js';

/** `null` is an empty index. */
export type Subscripts = readonly (Value | null)[];

export interface Selection {
  readonly shape: readonly Term[];
  /** The checked indices in the whole array of an element of the selection. */
  indicesOf(indices: readonly Term[]): Term[];
}

export interface Named {
  readonly name: string;
  readonly at: Position;
}

export function rangeFrom(first: Term, count: Term): Value {
  return { shape: [count], at: ([index]) => apply('+', index, apply('-', first, one)), isRange: true };
}

/** An index that the data fix may be off by rounding, as `(0.1 + 0.2) * 10` is. */
function snapped(index: Term): Term {
  if (index.isWhole || !index.isKnown) return index;
  const whole = apply('floor', plus(index, 0.5));
  return choose(apply('<', apply('abs', minus(index, whole)), constant(roundingSlack)), whole, index);
}

function checked(given: readonly Term[], bounds: readonly Term[], { name, at }: Named): Term[] {
  const indices = given.map(snapped);
  const isRandom = indices.some((index) => !index.isKnown);
  const range = `${name}[${bounds.map(() => '1:{}').join(',')}]`;
  const text = `The index in ${elementText(name, indices.length)} is not a whole number within ${range}.`;
  const fault = { code: 'index-out-of-range', text, at, variable: name, isSuspect: isRandom };
  return indices.map((index, axis) => {
    const test = allOf([isWholeTest(index), apply('>=', index, one), apply('<=', index, bounds[axis])]);
    return required(test, index, fault, [...indices, ...bounds]);
  });
}

/** `shape` has an extent for each subscript. */
export function select(
  subscripts: Subscripts,
  { shape, largestIndex }: Pick<Value, 'shape' | 'largestIndex'>,
  named: Named,
): Selection {
  const axes = subscripts.map((subscript, axis) => {
    const source = squeezed(subscript ?? rangeFrom(one, shape[axis]));
    return withRank(source, Math.min(source.shape.length, 1), `An index of ${named.name}`, named.at);
  });
  const vectors = axes.filter((axis) => axis.shape.length > 0);
  const bounds = shape.map((extent) => (largestIndex === undefined ? extent : constant(largestIndex)));
  return {
    shape: vectors.map((axis) => axis.shape[0]),
    indicesOf(indices) {
      let next = 0;
      return checked(
        axes.map((axis) => axis.at(axis.shape.length === 0 ? [] : [indices[next++]])),
        bounds,
        named,
      );
    },
  };
}

/** A single number answers to any number of indices. */
export function shapeForIndices(shape: readonly Term[], count: number, { name, at }: Named): readonly Term[] {
  if (shape.length === count) return shape;
  if (squeezed({ shape, at: () => one }).shape.length === 0) return Array(count).fill(one);
  const detail = `${name} is ${describeShape(shape)}, but has ${count === 1 ? '1 index' : `${count} indices`} here.`;
  throw new Problem('wrong-index-count', detail, { ...at, variable: name });
}

export function subset(whole: Value, subscripts: Subscripts, named: Named): Value {
  const shape = shapeForIndices(whole.shape, subscripts.length, named);
  if (shape === whole.shape) {
    const selection = select(subscripts, whole, named);
    return reindexed(whole, selection.shape, selection.indicesOf);
  }
  const selection = select(subscripts, { shape }, named);
  const only = whole.at(whole.shape.map(() => one));
  return {
    shape: selection.shape,
    at: (indices) => selection.indicesOf(indices).reduce((value, index) => apply('then', index, value), only),
  };
}
