import { readModel } from '../../src/language/read-model.js';
import { Problem, type ProblemFields } from '../../src/problem/problem.js';

export function withoutPositions(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withoutPositions);
  if (typeof value !== 'object' || value === null) return value;
  const fields = Object.entries(value).filter(([key]) => key !== 'at');
  return Object.fromEntries(fields.map(([key, part]) => [key, withoutPositions(part)]));
}

/** What a model says, wherever and however it says it. */
export const meaningOf = (source: unknown) => withoutPositions(readModel(source));

/** Nothing for a model that is read. Any error but a `Problem` is thrown on. */
export function problemOf(source: unknown): ProblemFields | undefined {
  try {
    readModel(source);
    return undefined;
  } catch (error) {
    if (error instanceof Problem) return error.fields;
    throw error;
  }
}
