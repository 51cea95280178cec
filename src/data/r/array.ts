// A vector of R or WinBUGS as a variable. R fills an array by column and WinBUGS by row, in nearly the same words.
import { stridesOf } from '../../math/array.js';
import { Problem } from '../../problem/problem.js';
import type { DataArray } from '../data-set.js';
import type { Scanner } from '../text/scanner.js';
import { Cells } from '../values/cells.js';
import { settle } from '../values/settle.js';
import type { Vector } from './value.js';

/** Where a vector stands: `x <- …`, within a `list(…)` that stands alone, or within `data <- list(…)`. */
export type Setting = 'assignment' | 'bare-list' | 'assigned-list';

function isByRow(name: string, { order }: Vector, setting: Setting): boolean {
  if (order === 'rows') return true;
  if (order === 'winbugs' && setting === 'bare-list') return true;
  if (order === (setting === 'bare-list' ? 'unmarked' : 'winbugs') && setting !== 'assignment') {
    const detail =
      `The array ${name} may be by row, as in WinBUGS, or by column, as in R. For rows, write ` +
      'structure(.Data = c(...), .Dim = c(...)) in a list(...) that is not assigned to a name. ' +
      'For columns, write structure(c(...), dim = c(...)).';
    throw new Problem('ambiguous-data', detail);
  }
  return false;
}

function lastIndexFastest(source: Cells, shape: readonly number[]): Cells {
  const strides = stridesOf(shape.toReversed()).reverse();
  const cells = new Cells(source.length);
  const indices = shape.map(() => 0);
  for (let offset = 0; cells.length < source.length; ) {
    cells.addFrom(source, offset);
    for (let axis = shape.length - 1; axis >= 0; axis--) {
      offset += strides[axis];
      if (++indices[axis] < shape[axis]) break;
      offset -= strides[axis] * shape[axis];
      indices[axis] = 0;
    }
  }
  return cells;
}

export function arrayOf(name: string, vector: Vector, setting: Setting, scanner: Scanner): DataArray {
  const { shape = [vector.cells.length], levels } = vector;
  const isInOrder = shape.filter((extent) => extent > 1).length < 2 || isByRow(name, vector, setting);
  const array = settle(name, shape, isInOrder ? vector.cells : lastIndexFastest(vector.cells, shape), { scanner });
  return levels ? { ...array, levels } : array;
}
