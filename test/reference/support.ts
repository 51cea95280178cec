import type { DataSet } from '../../src/data/data-set.js';
import { readModel } from '../../src/language/read-model.js';
import { Random } from '../../src/math/random.js';
import { evaluateModel } from '../../src/reference/evaluate.js';

type Nested = number | null | Nested[];
export type Given = Record<string, Nested>;

export function dataOf(given: Given): DataSet {
  const shapeOf = (value: Nested): number[] => (Array.isArray(value) ? [value.length, ...shapeOf(value[0])] : []);
  const flat = (value: Nested): number[] => (Array.isArray(value) ? value.flatMap(flat) : [value ?? Number.NaN]);
  return new Map(
    Object.entries(given).map(([name, value]) => [
      name,
      { shape: shapeOf(value), values: Float64Array.from(flat(value)) },
    ]),
  );
}

/** Fails if the model asks for a site that the state lacks. */
export function evaluateAt(model: unknown, state: Record<string, number> = {}, given: Given = {}) {
  return evaluateModel(readModel(model), dataOf(given), (address) => {
    if (!(address in state)) throw new Error(`The state has no site ${address}.`);
    return state[address];
  });
}

export function simulate(model: unknown, data: DataSet, seed: number) {
  const random = new Random(seed, 1);
  const state = new Map<string, number>();
  const evaluation = evaluateModel(readModel(model), data, (address, draw) => {
    const value = draw(random);
    state.set(address, value);
    return value;
  });
  return { ...evaluation, state };
}

export const logNormal = (x: number, mean = 0, sd = 1) =>
  -0.5 * ((x - mean) / sd) ** 2 - Math.log(sd * Math.sqrt(2 * Math.PI));
