// Assignment to elements of a function's own array, which gives a new array.
import { Problem } from '../../problem/problem.js';
import { limits } from '../limits.js';
import { allOf, apply, choose, minus, plus } from '../terms/apply.js';
import { absentTerm } from '../terms/memory.js';
import { constant, one, type Term, zero } from '../terms/term.js';
import { existing } from './blocks.js';
import { type Named, rangeFrom, type Subscripts, select } from './subset.js';
import { elementwise, squeezed, type Value, withRank } from './value.js';

/** The extents of the empty indices of a target whose shape only the value assigned can tell. */
export function shapeToFit(subscripts: Subscripts, value: Pick<Value, 'shape'>): Term[] {
  const remaining = [...squeezed({ ...value, at: () => one }).shape];
  return subscripts.map((subscript) =>
    subscript !== null && squeezed(subscript).shape.length === 0 ? one : (remaining.shift() ?? one),
  );
}

/** The value with the shape of its target. A single number goes to every element. */
export function fitted(value: Value, shape: readonly Term[], { name, at }: Named): Value {
  const what = `The assignment to ${name}`;
  const result = elementwise([{ shape, at: () => zero }, value], ([, term]) => term, what, at);
  if (result.shape.length === shape.length) return result;
  if (result.shape.every(({ op }) => op === 'constant')) {
    const detail = `${what} has one element on the left, but ${result.shape.map(({ low }) => low).join(' by ')} on the right.`;
    throw new Problem('shape-mismatch', detail, { ...at, variable: name });
  }
  return withRank(result, shape.length, what, at);
}

export function withElements(before: Value | undefined, subscripts: Subscripts, value: Value, named: Named): Value {
  const rank = subscripts.length;
  if (
    subscripts.some((subscript) => subscript !== null && squeezed(subscript).shape.length > 0 && !subscript.isRange)
  ) {
    const detail = `In a function, the indices of ${named.name} on the left have to be numbers or ranges.`;
    throw new Problem('unsupported', detail, { ...named.at, variable: named.name });
  }
  if (before !== undefined && before.shape.length > 0 && before.shape.length !== rank) {
    throw new Problem('wrong-index-count', `${named.name} has ${before.shape.length} indices, not ${rank}.`, named.at);
  }
  const oldShape = subscripts.map((_, axis) => (before === undefined ? zero : (before.shape[axis] ?? one)));
  const fitting = shapeToFit(subscripts, value);
  const axes = subscripts.map((subscript, axis) => squeezed(subscript ?? rangeFrom(one, fitting[axis])));
  const selection = select(axes, { shape: fitting, largestIndex: limits.operands }, named);
  const source = fitted(value, selection.shape, named);
  const firsts = selection.indicesOf(selection.shape.map(() => one));
  let next = 0;
  const counts = axes.map(({ shape }) => (shape.length === 0 ? one : source.shape[next++]));
  const lasts = firsts.map((first, axis) => plus(plus(first, counts[axis]), constant(-1)));
  const raw = (indices: readonly Term[]): Term => {
    const isNew = allOf(
      indices.flatMap((index, axis) => [apply('>=', index, firsts[axis]), apply('<=', index, lasts[axis])]),
    );
    const inner = indices.flatMap((index, axis) =>
      axes[axis].shape.length === 0 ? [] : [plus(minus(index, firsts[axis]), 1)],
    );
    const isOld = allOf(indices.map((index, axis) => apply('<=', index, oldShape[axis])));
    const old = before === undefined ? absentTerm : (before.raw ?? before.at)(indices.slice(0, before.shape.length));
    return choose(isNew, source.at(inner), choose(isOld, old, absentTerm));
  };
  const shape = lasts.map((last, axis) => apply('pmax', last, oldShape[axis]));
  return { shape, raw, at: (indices) => existing(raw(indices), indices, named) };
}
