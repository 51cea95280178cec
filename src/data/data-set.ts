import type { NumericArray } from '../math/array.js';

/** NaN is a missing value. */
export interface DataArray extends NumericArray {
  /** For a text column: code k stands for `levels[k - 1]`. */
  readonly levels?: readonly string[];
}

/** A map, not an object, so that `__proto__` is a name like any other. */
export type DataSet = ReadonlyMap<string, DataArray>;
