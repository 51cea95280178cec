// What a family of distributions has to say about itself. Code, checks and documents all derive from this entry.
import type { NumericArray } from '../math/array.js';
import type { Random } from '../math/random.js';

/**
 * Text in the model language: one expression, or a function body of scalar or array assignments that ends in
 * `return`. It sees the family's parameters by name, and the value as `x`. `ifelse`, `&&` and `||` are lazy.
 */
export type Formula = string;

export interface Parameter {
  readonly name: string;
  /** 0 for a number (the default), 1 for a vector, 2 for a matrix. */
  readonly rank?: 0 | 1 | 2;
  /** Other names by which it may be given, each with the formula that converts: `{ sd: '1 / (sd * sd)' }`. */
  readonly alternatives?: Readonly<Record<string, { readonly converts: Formula; readonly valid?: Formula }>>;
}

interface Family {
  readonly name: string;
  readonly aliases?: readonly string[];
  /** One line for the manual. */
  readonly summary: string;
  readonly parameters: readonly Parameter[];
  /** Whether the parameters are in range, and that rule in words for an error message: "tau > 0". */
  readonly valid: Formula;
  readonly requirement: string;
  /** Normalised. Evaluated only where the parameters are valid and `x` is in the support. */
  readonly logDensity: Formula;
}

/** A family over one number. Its support is the numbers, or the whole numbers, from `lower` to `upper` inclusive. */
interface UnivariateFamily extends Family {
  readonly isDiscrete: boolean;
  readonly lower?: Formula;
  readonly upper?: Formula;
  /** Much of the mass can lie closer to a bound than a double can tell. */
  readonly hasPole?: boolean;
  /** All the mass is on the value of the function of the same name, which is what `sample` gives. */
  readonly isObservableFunction?: boolean;
}

/** One number, from parameters that are all single numbers. Callers pass only valid parameters. */
export interface ScalarDistribution extends UnivariateFamily {
  readonly kind: 'scalar';
  /** Missing for an improper family. A continuous draw never lies on a bound where the density is not finite. */
  sample?(random: Random, ...parameters: number[]): number;
  /** log P(X ≤ x), or log P(X > x) for the upper tail. For any real `x`. */
  logCdf?(x: number, isUpperTail: boolean, ...parameters: number[]): number;
  /** The inverse of `logCdf`. */
  quantile?(logProbability: number, isUpperTail: boolean, ...parameters: number[]): number;
}

/** One number, from parameters of which some are arrays: `dcat`, `dinterval`, `dnormmix`. */
export interface TabulatedDistribution extends UnivariateFamily {
  readonly kind: 'tabulated';
  sample(random: Random, parameters: readonly NumericArray[]): number;
}

/** A vector or a square matrix. */
export interface MultivariateDistribution extends Family {
  readonly kind: 'multivariate';
  /** Tells the kernels which moves keep a value in the support. */
  readonly constraint: 'real' | 'simplex' | 'covariance' | 'correlation' | 'counts' | 'subset';
  /** The extent of each axis of the value. */
  readonly shape: readonly Formula[];
  /** Whether `x` is in the support. */
  readonly supports: Formula;
  sample(random: Random, parameters: readonly NumericArray[], into: Float64Array): void;
}

export type Distribution = ScalarDistribution | TabulatedDistribution | MultivariateDistribution;
