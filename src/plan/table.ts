// A variable whose elements come and go, and the one number that stands for the indices of an element.

export interface Table {
  readonly id: number;
  readonly name: string;
  readonly rank: number;
  /** Where a declaration or the data state it. */
  readonly shape?: readonly number[];
  /** The elements that the data give, by key. */
  readonly given: ReadonlyMap<number, number>;
}

/** Keys stay exact in a double, and indices within the integers of generated code. */
export function radixOf(rank: number): number {
  return 2 ** Math.min(26, Math.floor(52 / Math.max(rank, 1)));
}

export function keyOfIndices(indices: readonly number[]): number {
  return indices.reduce((key, index) => key * radixOf(indices.length) + index, 0);
}

export function indicesOfKey(key: number, rank: number): number[] {
  const radix = radixOf(rank);
  return Array.from({ length: rank }, (_, axis) => Math.floor(key / radix ** (rank - 1 - axis)) % radix);
}
