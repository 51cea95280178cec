// A reason why a state has density 0. It is an error where the data alone show it, or where no state escapes it.
import { absent } from '../../math/array.js';
import { type Position, Problem } from '../../problem/problem.js';

export interface Fault {
  readonly code: string;
  /** Each `{}` stands for the next of the numbers shown. */
  readonly text: string;
  readonly at: Position;
  readonly variable?: string;
  /** More likely a mistake in the model than a boundary that its author meant, so a run that meets it warns. */
  readonly isSuspect?: boolean;
}

export function showNumber(value: number | undefined): string {
  if (value === undefined) return 'random';
  if (value === absent) return 'NA';
  const rounded = Number(value.toPrecision(7));
  // A number that is nearly whole must not look it.
  return String(Number.isInteger(rounded) ? value : rounded);
}

/** `undefined` is a number that the data do not fix. */
export function problemOf({ code, text, at, variable }: Fault, shown: readonly (number | undefined)[]): Problem {
  let next = 0;
  const detail = text.replaceAll('{}', () => showNumber(shown[next++]));
  return new Problem(code, detail, { ...at, variable });
}

/** The name of an element, with a gap for each index. */
export function elementText(name: string, rank: number): string {
  return rank === 0 ? name : `${name}[${Array(rank).fill('{}').join(',')}]`;
}
