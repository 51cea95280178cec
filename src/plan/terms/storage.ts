// The cells of one variable, or of one of the planner's own temporaries.
import type { Range } from './range.js';
import { uniqueId } from './term.js';

export interface Storage {
  readonly id: number;
  /** Empty for a temporary. */
  readonly name: string;
  readonly size: number;
  /** The data alone fix every element. */
  readonly isFixed: boolean;
  /** `absent` where nothing defines an element, and NaN where it is yet to be computed. Missing if all are NaN. */
  values?: Float64Array;
  /** Of a fixed storage, once it is complete. */
  range?: Range;
  /** While fixed elements are yet to be computed: gives one of them. */
  resolve?: (offset: number) => number;
  /** Its first cell, once memory is laid out. */
  base: number;
}

export function makeStorage(name: string, size: number, isFixed: boolean, values?: Float64Array): Storage {
  return { id: uniqueId(), name, size, isFixed, values, base: -1 };
}
