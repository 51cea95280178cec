// The one form to which model text, JSON graphs and the TypeScript builder are all lowered. It is plain data.
import type { Position } from '../problem/problem.js';

export interface NumberExpression {
  readonly kind: 'number';
  readonly value: number;
}

/** A vector or matrix written out, as the value of a `pure` node. Row-major. */
export interface ArrayExpression {
  readonly kind: 'array';
  readonly shape: readonly number[];
  readonly values: readonly number[];
}

export interface VariableExpression {
  readonly kind: 'variable';
  readonly name: string;
  /** Missing for a bare name. `null` is an empty index, as in `x[i, ]`. */
  readonly indices?: readonly (Expression | null)[];
  readonly at: Position;
}

/**
 * A function or an operator. Operators are named by their symbol (`+ - * / ^ %*% %% %/% : < <= > >= == != && || !`),
 * and the unary minus is `negate`.
 */
export interface CallExpression {
  readonly kind: 'call';
  readonly name: string;
  readonly operands: readonly Expression[];
  readonly at: Position;
}

export type Expression = NumberExpression | ArrayExpression | VariableExpression | CallExpression;

export interface Argument {
  readonly name?: string;
  readonly value: Expression;
}

export interface Bounds {
  /** `T(,)` divides by the mass kept. `I(,)` only restricts. */
  readonly kind: 'truncated' | 'restricted';
  readonly lower?: Expression;
  readonly upper?: Expression;
}

export interface DistributionCall {
  readonly name: string;
  readonly arguments: readonly Argument[];
  readonly bounds?: Bounds;
  readonly at: Position;
}

/** `target <- value`. A link function on the left has become its inverse around `value`. */
export interface MapStatement {
  readonly kind: 'map';
  readonly target: VariableExpression;
  readonly value: Expression;
  readonly at: Position;
}

/** `target ~ distribution`. Elements that the data give are observed. */
export interface AssumeStatement {
  readonly kind: 'assume';
  readonly target: VariableExpression;
  readonly distribution: DistributionCall;
  readonly at: Position;
}

export interface ObserveStatement {
  readonly kind: 'observe';
  readonly value: Expression;
  readonly distribution: DistributionCall;
  readonly at: Position;
}

/** `weight(value)` or `condition(value)`. */
export interface WeightStatement {
  readonly kind: 'weight' | 'condition';
  readonly value: Expression;
  readonly at: Position;
}

export interface IfStatement {
  readonly kind: 'if';
  readonly test: Expression;
  readonly consequent: readonly Statement[];
  readonly alternative: readonly Statement[];
  readonly at: Position;
}

export interface ForStatement {
  readonly kind: 'for';
  readonly counter: string;
  readonly over: Expression;
  readonly body: readonly Statement[];
  readonly at: Position;
}

/** Only in functions. */
export interface ReturnStatement {
  readonly kind: 'return';
  readonly value: Expression;
  readonly at: Position;
}

export type Statement =
  MapStatement | AssumeStatement | ObserveStatement | WeightStatement | IfStatement | ForStatement | ReturnStatement;

export interface FunctionDefinition {
  readonly name: string;
  readonly parameters: readonly string[];
  readonly body: readonly Statement[];
  readonly at: Position;
}

/** One entry of a `var` block. A scalar has no dimensions. */
export interface Declaration {
  readonly name: string;
  readonly dimensions: readonly Expression[];
  readonly at: Position;
}

export interface ModelSpec {
  readonly declarations: readonly Declaration[];
  readonly dataBlock: readonly Statement[];
  readonly functions: readonly FunctionDefinition[];
  readonly body: readonly Statement[];
}
