// The few functions of R that data files use. Nothing is run: each only arranges the values written in the file.
import { sizeOf } from '../../math/array.js';
import { Problem } from '../../problem/problem.js';
import { Cells } from '../values/cells.js';
import { tidy } from '../values/spelling.js';
import { mostDimensions } from '../values/variables.js';
import { type Allowance, type Argument, countsOf, type Value, type Vector, vectorOf } from './value.js';

type Call = (given: readonly Argument[], allowance: Allowance) => Value;

/** As in R: by name first, and the rest by position. */
function match(given: readonly Argument[], ...parameters: string[]): (Value | undefined)[] {
  const unnamed = given.filter(({ name }) => name === undefined);
  const matched = parameters.map((parameter) => given.find(({ name }) => name === parameter) ?? unnamed.shift());
  const extra = given.find((argument) => !matched.includes(argument));
  if (!extra) return matched.map((argument) => argument?.value);
  const detail = `The argument ${extra.name ?? given.indexOf(extra) + 1} is not read here`;
  throw new Problem('bad-data', `${detail}: this function takes ${parameters.join(', ')}.`);
}

function repeated(source: Cells, each: number, times: number, allowance: Allowance): Cells {
  const size = source.length * each * times;
  allowance.spend(size);
  const cells = new Cells(size);
  for (let index = 0; index < size; index++) cells.addFrom(source, Math.floor(index / each) % source.length);
  return cells;
}

function shaped(vector: Vector, shape: number[], order: Vector['order']): Vector {
  if (shape.length > mostDimensions) {
    throw new Problem('too-large', `An array has ${shape.length} dimensions, beyond the limit of ${mostDimensions}.`);
  }
  if (sizeOf(shape) === vector.cells.length) return { ...vector, shape, order };
  const detail = `The dimensions ${shape.join(' x ')} call for ${sizeOf(shape)} values`;
  throw new Problem('bad-data', `${detail}, but there are ${vector.cells.length}.`);
}

/** A single value fills the array. R would recycle a longer vector too, which hides mistakes. */
function filled({ cells }: Vector, shape: number[], order: Vector['order'], allowance: Allowance): Vector {
  return shaped({ cells: cells.length === 1 ? repeated(cells, 1, sizeOf(shape), allowance) : cells }, shape, order);
}

function countOf(value: Value | undefined, role: string): number | undefined {
  if (!value) return undefined;
  const counts = countsOf(value, role);
  if (counts.length > 1) throw new Problem('bad-data', `Expected one number as ${role}, but found ${counts.length}.`);
  return counts[0];
}

function factor(vector: Vector, labels: Value): Vector {
  const { cells } = vectorOf(labels, 'levels');
  const levels = Array.from(cells.values(), (value, index) =>
    tidy(cells.texts[cells.placeAt(index)]?.text ?? (Number.isNaN(value) ? 'NA' : String(value))),
  );
  const isCode = (code: number): boolean => Number.isNaN(code) || levels[code - 1] !== undefined;
  if (vector.cells.texts.length === 0 && vector.cells.values().every(isCode)) return { ...vector, levels };
  throw new Problem('bad-data', `The codes of a factor with ${levels.length} levels run from 1 to ${levels.length}.`);
}

/** Attributes that do not bear on the values, such as dimnames and class, are passed over. */
const structure: Call = (given) => {
  const [content, ...others] = given.filter(({ name }) => name === undefined || name === '.Data');
  if (!content || others.length > 0) {
    throw new Problem('bad-data', 'structure() takes one vector and then named attributes, such as .Dim = c(2, 3).');
  }
  const dimensions = given.find(({ name }) => /^\.?dim$/i.test(name ?? ''));
  const labels = given.find(({ name }) => name === 'levels' || name === '.Label');
  if ('items' in content.value && !dimensions) return content.value;
  const plain = vectorOf(content.value, 'the content of an array');
  const vector = labels ? factor(plain, labels.value) : plain;
  if (!dimensions) return vector;
  const isFromR = dimensions.name === 'dim' || dimensions.isSpeltAsR;
  const order = content.name ? 'winbugs' : isFromR ? 'columns' : 'unmarked';
  return shaped(vector, countsOf(dimensions.value, 'dimensions'), order);
};

const matrix: Call = (given, allowance) => {
  const [data, nrow, ncol, byrow] = match(given, 'data', 'nrow', 'ncol', 'byrow', 'dimnames');
  const vector = vectorOf(data, 'the content of a matrix');
  const columns = countOf(ncol, 'ncol');
  const rows = countOf(nrow, 'nrow') ?? Math.ceil(vector.cells.length / (columns || 1));
  const shape = [rows, columns ?? Math.ceil(vector.cells.length / (rows || 1))];
  return filled(vector, shape, countOf(byrow, 'byrow') ? 'rows' : 'columns', allowance);
};

const array: Call = (given, allowance) => {
  const [data, dim] = match(given, 'data', 'dim', 'dimnames');
  return filled(vectorOf(data, 'the content of an array'), countsOf(dim, 'dimensions'), 'columns', allowance);
};

const rep: Call = (given, allowance) => {
  const [data, times, each] = match(given, 'x', 'times', 'each');
  if (given[2] && !given.some(({ name }) => name === 'each')) {
    throw new Problem('bad-data', 'A third argument of rep() is read only by the name each.');
  }
  const { cells, levels } = plainVector(data, 'what rep() repeats');
  return { levels, cells: repeated(cells, countOf(each, 'each') ?? 1, countOf(times, 'times') ?? 1, allowance) };
};

/** The cells of a matrix given by row are not in R's order, so they cannot pass for a vector. */
export function plainVector(value: Value | undefined, role: string): Vector {
  const vector = vectorOf(value, role);
  if (vector.order !== 'rows' && vector.order !== 'winbugs') return vector;
  throw new Problem('bad-data', `Expected a vector as ${role}, but found an array.`);
}

const conversion =
  (convert: (value: number) => number): Call =>
  (given) => {
    const { cells } = plainVector(match(given, 'x')[0], 'what is converted');
    if (cells.texts.length > 0) throw new Problem('bad-data', 'Text is not converted to numbers: drop its quotes.');
    const values = cells.values();
    for (let index = 0; index < values.length; index++) values[index] = convert(values[index]);
    return { cells };
  };

const zeros: Call = (given, allowance) => {
  const zero = new Cells();
  zero.addNumber(0);
  return { cells: repeated(zero, 1, countOf(match(given, 'length')[0], 'the length') ?? 0, allowance) };
};

export const calls: ReadonlyMap<string, Call> = new Map<string, Call>([
  ...Object.entries({ structure, matrix, array, rep }),
  ['list', (items) => ({ items })],
  ['as.integer', conversion(Math.trunc)],
  ...['as.numeric', 'as.double'].map((name) => [name, conversion((value) => value)] as const),
  ...['numeric', 'double', 'integer', 'logical', 'character'].map((name) => [name, zeros] as const),
]);
