// An array while it is lowered: a shape, and a way to get the term of any element. It has no cells of its own.
import { type Position, Problem } from '../../problem/problem.js';
import { after, apply, plus, times } from '../terms/apply.js';
import { required } from '../terms/require.js';
import { reduce } from '../terms/rewrite.js';
import { isConstant, one, type Reduction, type Term, zero } from '../terms/term.js';

type ByIndices = (indices: readonly Term[]) => Term;

export interface Value {
  readonly shape: readonly Term[];
  /** The indices count from 1 and lie within the shape. */
  readonly at: ByIndices;
  /** Gives `absent` where `at` has a fault because the element does not exist. */
  readonly raw?: ByIndices;
  /** The address of an element of a variable. */
  readonly cell?: ByIndices;
  /** One number that stands for it all: the number itself, or the address of a block. */
  readonly handle?: Term;
  /** Each element is a sum, so that reading it many times calls for a copy. */
  readonly isCostly?: boolean;
  /** Consecutive whole numbers. */
  readonly isRange?: boolean;
  /** Its elements come and go, so that indices are checked against this bound and not the shape. */
  readonly largestIndex?: number;
}

export function scalar(term: Term): Value {
  return { shape: [], at: () => term };
}

/** The same elements under other indices. */
export function reindexed(value: Value, shape: readonly Term[], source: (indices: readonly Term[]) => Term[]): Value {
  const through = (get: ByIndices): ByIndices => {
    return (indices) => get(source(indices));
  };
  const { at, cell, isCostly } = value;
  return { shape, at: through(at), cell: cell && through(cell), isCostly };
}

export function squeezed(value: Value): Value {
  const kept = value.shape.flatMap((extent, axis) => (isConstant(extent, 1) ? [] : [axis]));
  if (kept.length === value.shape.length) return value;
  const shape = kept.map((axis) => value.shape[axis]);
  return reindexed(value, shape, (indices) => value.shape.map((_, axis) => indices[kept.indexOf(axis)] ?? one));
}

export function describeShape(shape: readonly Term[]): string {
  const extents = shape.map((extent) => (extent.op === 'constant' ? extent.value : 'n'));
  if (extents.length === 0) return 'one number';
  return extents.length === 1 ? `a vector of ${extents[0]}` : `a ${extents.join(' by ')} array`;
}

/** `what` names the place that needs equal extents. */
export function sameExtent(first: Term, second: Term, what: string, at: Position): Term {
  if (first.key === second.key) return first;
  const fault = { code: 'shape-mismatch', text: `${what} joins lengths that differ: {} and {}.`, at, isSuspect: true };
  return required(apply('==', first, second), first, fault, [first, second]);
}

export function withRank(value: Value, rank: number, what: string, at: Position): Value {
  if (value.shape.length === rank) return value;
  const source = squeezed(value);
  const surplus = source.shape.slice(rank);
  if (surplus.some((extent) => extent.op === 'constant')) {
    const wanted = ['one number', 'a vector', 'a matrix'][rank] ?? `an array with ${rank} indices`;
    throw new Problem('shape-mismatch', `${what} has to be ${wanted}, but is ${describeShape(value.shape)}.`, at);
  }
  // An extent that varies may be 1 wherever it is used.
  const checks = surplus.map((extent) => sameExtent(one, extent, what, at));
  const shape = Array.from({ length: rank }, (_, axis) => source.shape[axis] ?? one);
  return reindexed(source, shape, (indices) => source.shape.map((_, axis) => indices[axis] ?? checks[axis - rank]));
}

export function numberOf(value: Value, what: string, at: Position): Term {
  return withRank(value, 0, what, at).at([]);
}

export function sizeOf({ shape }: Pick<Value, 'shape'>): Term {
  return shape.reduce(times, one);
}

/** Row-major, from 0. */
export function offsetOf(shape: readonly Term[], indices: readonly Term[]): Term {
  const steps = indices.map((index, axis) => times(plus(index, -1), sizeOf({ shape: shape.slice(axis + 1) })));
  return steps.reduce(plus, zero);
}

export function reduceAll(name: Reduction, { shape, at }: Value): Term {
  const from = (indices: readonly Term[]): Term =>
    indices.length === shape.length
      ? at(indices)
      : reduce(name, shape[indices.length], (index) => from([...indices, index]));
  return from([]);
}

/** Whether any element is not NaN. */
export function hasNumbers({ shape, at }: Value): Term {
  return apply('>', reduceAll('+', { shape, at: (indices) => apply('==', at(indices), at(indices)) }), zero);
}

/** The form in which a sampler or a routine gets an operand. */
export function listed(value: Value): Term[] {
  return [...value.shape, reduceAll('list', value)];
}

/** A single number goes with every element of the other operands. */
export function elementwise(
  operands: readonly Value[],
  combine: (terms: Term[]) => Term,
  what: string,
  at: Position,
): Value {
  const sources = operands.map(squeezed);
  const [first, ...others] = sources.filter(({ shape }) => shape.length > 0);
  if (first === undefined) return scalar(combine(sources.map((source) => source.at([]))));
  const misfit = others.find(({ shape }) => shape.length !== first.shape.length);
  if (misfit !== undefined) {
    const detail = `${what} joins ${describeShape(first.shape)} with ${describeShape(misfit.shape)}.`;
    throw new Problem('shape-mismatch', detail, at);
  }
  return {
    shape: first.shape.map((own, axis) =>
      others.reduce((all, { shape }) => sameExtent(all, shape[axis], what, at), own),
    ),
    at: (indices) => combine(sources.map((source) => source.at(source.shape.length === 0 ? [] : indices))),
    isCostly: sources.some((source) => source.isCostly),
  };
}

/** The value, with the faults of other values that it may not read. */
export function strictIn(others: readonly Value[], value: Value): Value {
  const checks = others.map((other) => reduceAll('+', other)).filter((check) => check.mayFault);
  return checks.length === 0
    ? value
    : { ...value, handle: undefined, at: (indices) => after(checks, value.at(indices)) };
}
