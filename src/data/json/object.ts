// Data from JavaScript values, such as JSON.parse gives.
import type { DataArray, DataSet } from '../data-set.js';
import { Cells } from '../values/cells.js';
import { settle } from '../values/settle.js';
import { isGeneratorSetting } from '../values/variables.js';
import { Nesting } from './nesting.js';

const isList = (value: unknown): value is ArrayLike<unknown> =>
  Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value);

/** A ragged list could claim far more than it holds, so the size is a guess and has a bound. */
function likelySize(value: unknown): number {
  let size = 1;
  for (let item = value, depth = 0; isList(item) && depth < 3; item = item[0], depth++) size *= item.length;
  return Math.min(size, 2 ** 25);
}

function readVariable(name: string, value: unknown): DataArray {
  const [cells, nesting] = [new Cells(likelySize(value)), new Nesting(name)];
  function add(item: unknown): void {
    if (typeof item === 'number' || typeof item === 'boolean') cells.addNumber(Number(item));
    else if (item === null || (item === undefined && nesting.depth > 0)) cells.addNumber(Number.NaN);
    else if (typeof item === 'string') cells.addText(item, 0);
    else if (isList(item)) {
      nesting.open();
      for (let index = 0; index < item.length; index++) add(item[index]);
      nesting.close();
      return;
    } else throw nesting.refuse(typeof item === 'object' ? 'an object' : `of the type ${typeof item}`);
    nesting.value();
  }
  add(value);
  return settle(name, nesting.shape, cells);
}

export function readObject(object: object): DataSet {
  const entries = Object.entries(object).filter(([name]) => !isGeneratorSetting(name));
  return new Map(entries.map(([name, value]) => [name, readVariable(name, value)]));
}
