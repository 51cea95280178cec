// Variables as sources of elements, and the elements that a list of indices selects.
import { elementName, stridesOf } from '../math/array.js';
import { allIndices, anyRandom, Impossible, requireSameShape, scalar, type Value, withoutUnitAxes } from './value.js';

export interface Variable {
  shape(): readonly number[];
  element(indices: readonly number[]): Value;
}

/** `null` is an empty index, and `undefined` a bare name. */
export type Subscripts = readonly (Value | null)[] | undefined;

export interface Selection {
  readonly shape: readonly number[];
  readonly elements: readonly (readonly number[])[];
}

/** A single number answers to both `a` and `a[1]`. */
export function keyOf(name: string, indices: readonly number[]): string {
  return elementName(name, indices.length === 0 ? [1] : indices);
}

export function select(subscripts: Subscripts, shapeOf: () => readonly number[]): Selection {
  if (subscripts === undefined) return { shape: shapeOf(), elements: allIndices(shapeOf()) };
  const axes = subscripts.map((subscript, axis) =>
    subscript === null
      ? Array.from({ length: shapeOf()[axis] ?? 1 }, (_, offset) => offset + 1)
      : [...subscript.values],
  );
  const wrong = axes.flat().find((index) => !Number.isInteger(index) || index < 1);
  if (wrong !== undefined) throw new Impossible(`${wrong} is not an index.`);
  const extents = axes.map(({ length }) => length);
  const elements = allIndices(extents).map((places) => places.map((place, axis) => axes[axis][place - 1]));
  return { shape: withoutUnitAxes(extents), elements };
}

export function readSubset(variable: Variable, subscripts: Subscripts): Value {
  if (subscripts === undefined && variable.shape().length === 0) return variable.element([]);
  const { shape, elements } = select(subscripts, () => variable.shape());
  const read = elements.map((indices) => variable.element(indices));
  const values = Float64Array.from(read, (element) => element.values[0]);
  return { shape, values, isRandom: anyRandom([...read, ...(subscripts ?? [])]) };
}

/** Where nothing else gives a target's shape, its empty indices take the extents of the value assigned. */
export function selectToFit(subscripts: Subscripts, shape: readonly number[]): Selection {
  if (subscripts === undefined) return select(subscripts, () => shape);
  const remaining = withoutUnitAxes(shape);
  const extents = subscripts.map((subscript) => (subscript?.values.length === 1 ? 1 : (remaining.shift() ?? 1)));
  return select(subscripts, () => extents);
}

/** One number for each element of a target. */
export function spread({ shape, values }: Value, target: Selection): number[] {
  if (values.length !== 1) requireSameShape(shape, target.shape);
  return target.elements.map((_, offset) => values[values.length === 1 ? 0 : offset]);
}

export function wholeVariable(name: string, { shape, values, isRandom }: Value): Variable {
  return {
    shape: () => shape,
    element(indices) {
      if (values.length === 1 && indices.every((index) => index === 1)) return scalar(values[0], isRandom);
      if (indices.length !== shape.length || indices.some((index, axis) => index > shape[axis])) {
        throw new Impossible(`${elementName(name, indices)} is outside the shape [${shape}].`);
      }
      const offset = stridesOf(shape).reduce((sum, stride, axis) => sum + stride * (indices[axis] - 1), 0);
      return scalar(values[offset], isRandom);
    },
  };
}

/** A variable that is defined element by element, and is as large as its largest indices. */
export class GrowingVariable implements Variable {
  private readonly name: string;
  private readonly cells = new Map<string, Value>();
  private extents?: readonly number[];

  constructor(name: string) {
    this.name = name;
  }

  shape(): readonly number[] {
    if (this.extents === undefined) throw new Impossible(`${this.name} does not exist.`);
    return this.extents;
  }

  has(indices: readonly number[]): boolean {
    return this.cells.has(keyOf(this.name, indices));
  }

  element(indices: readonly number[]): Value {
    const cell = this.cells.get(keyOf(this.name, indices));
    if (cell === undefined) throw new Impossible(`${elementName(this.name, indices)} does not exist.`);
    return cell;
  }

  reach(indices: readonly number[]): void {
    this.extents = indices.map((index, axis) => Math.max(index, this.extents?.[axis] ?? 1));
  }

  set(indices: readonly number[], cell: Value): void {
    this.reach(indices);
    this.cells.set(keyOf(this.name, indices), cell);
  }
}
