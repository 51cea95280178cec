// What an expression is lowered in: the names that it sees, and where the plates that it needs go.
import type { Position } from '../../problem/problem.js';
import type { CallExpression } from '../../spec/model.js';
import type { Term } from '../terms/term.js';
import type { Region } from './region.js';
import { scalar, type Value } from './value.js';

export interface UserFunctions {
  /** Whether a call of this name makes a scope, so that it may draw or weigh. */
  makesScope(name: string): boolean;
  /** Gives nothing where the model defines no such function. */
  call(call: CallExpression, operands: readonly Value[], context: Context): Value | undefined;
}

export interface Context<Where extends Region = Region> {
  readonly region: Where;
  /** Missing in the formula of a built-in. */
  readonly functions?: UserFunctions;
  readonly products: { of(x: Term, y: Term): Term };
  /** The counters of the loops around it, in its own block or function. */
  readonly counters: readonly Term[];
  /** It stands in a lazy operand. */
  readonly isGuarded?: boolean;
  /** In the formula of a built-in: the place in the model that uses it. */
  readonly caller?: Position;
  lookUp(name: string, at: Position): Value;
}

export function inLoop<Where extends Region>(
  outer: Context,
  region: Where,
  name: string,
  counter: Term,
): Context<Where> {
  const lookUp: Context['lookUp'] = (wanted, at) => (wanted === name ? scalar(counter) : outer.lookUp(wanted, at));
  return { ...outer, region, counters: [...outer.counters, counter], lookUp };
}
