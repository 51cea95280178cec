// What a function of the model language has to say about itself.
import type { Formula } from '../distributions/distribution.js';
import type { NumericArray } from '../math/array.js';

interface Entry {
  readonly name: string;
  readonly aliases?: readonly string[];
  /** One line for the manual. */
  readonly summary: string;
  readonly parameters: readonly string[];
  /** Serves the formulas of other entries. The manual and suggestions for a misspelt name leave it out. */
  readonly isInternal?: boolean;
  /** The distribution that it goes with, as `pnorm` with `dnorm`. The manual can describe all of these at once. */
  readonly family?: string;
}

/**
 * Numbers to a number, applied element by element to arrays. Outside its domain it gives NaN, or for an internal
 * one any number: it may be called on a branch that is not taken, so it has to return whatever the operands.
 * Generated code has its own instructions for the commonest of these, and calls `evaluate` for the rest.
 */
export interface PrimitiveFunction extends Entry {
  readonly kind: 'primitive';
  evaluate(...operands: number[]): number;
}

/** Stands for its formula, so that analyses and generated code see through it. */
export interface DerivedFunction extends Entry {
  readonly kind: 'derived';
  /** The rank of each parameter. Without it, all are numbers and the function applies element by element. */
  readonly ranks?: readonly (0 | 1 | 2)[];
  readonly formula: Formula;
}

/** Whole arrays to an array, by an algorithm that no formula states. Bad operands fill the result with NaN. */
export interface RoutineFunction extends Entry {
  readonly kind: 'routine';
  readonly ranks: readonly (0 | 1 | 2)[];
  /** The extent of each axis of the result; none for a number. */
  readonly shape: readonly Formula[];
  /** Whether the operands' shapes fit, and that rule in words. */
  readonly conforms?: { readonly formula: Formula; readonly requirement: string };
  evaluate(operands: readonly NumericArray[], into: Float64Array): void;
}

/** Arranges or reduces the elements of arrays (`c`, `t`, `rep`, `sum`, `%*%`). The planner turns it into indexing. */
export interface StructuralFunction extends Entry {
  readonly kind: 'structural';
  /** Takes any number of operands, from one. */
  readonly isVariadic?: boolean;
}

export type LanguageFunction = PrimitiveFunction | DerivedFunction | RoutineFunction | StructuralFunction;
