// Evaluates an expression in a scope.
import { sizeOf } from '../math/array.js';
import type { CallExpression, Expression, VariableExpression } from '../spec/model.js';
import { anyRandom, isTrue, scalar, toValue, type Value } from './value.js';
import { readSubset, type Subscripts, select, type Variable } from './variable.js';

export interface Counter {
  readonly name: string;
  readonly value: number;
}

export interface Scope {
  /** Those of the loops around the expression in its own body or block, outermost first. */
  readonly counters: readonly Counter[];
  variable(name: string): Variable;
  call(call: CallExpression, operands: readonly Value[], counters: readonly Counter[]): Value;
}

export function evaluate(expression: Expression, scope: Scope): Value {
  switch (expression.kind) {
    case 'number':
      return scalar(expression.value);
    case 'array':
      return toValue({ shape: expression.shape, values: Float64Array.from(expression.values) });
    case 'variable': {
      const counter = counterNamed(expression.name, scope);
      if (counter !== undefined) return scalar(counter.value);
      return readSubset(scope.variable(expression.name), subscriptsOf(expression, scope));
    }
    case 'call':
      return measure(expression, scope) ?? evaluateCall(expression, scope);
  }
}

export function subscriptsOf({ indices }: VariableExpression, scope: Scope): Subscripts {
  return indices?.map((index) => index && evaluate(index, scope));
}

/** The counters of each turn of a loop. */
export function turnsOf(name: string, over: Value, outer: readonly Counter[]): Counter[][] {
  return Array.from(over.values, (value) => [...outer, { name, value }]);
}

function counterNamed(name: string, { counters }: Scope): Counter | undefined {
  return counters.findLast((counter) => counter.name === name);
}

/** `length` and `dim` of a variable read no element, so that `for (i in 1:length(y))` may impute some of `y`. */
function measure({ name, operands: [operand] }: CallExpression, scope: Scope): Value | undefined {
  if (name !== 'length' && name !== 'dim') return undefined;
  if (operand?.kind !== 'variable' || counterNamed(operand.name, scope) !== undefined) return undefined;
  const subscripts = subscriptsOf(operand, scope);
  const { shape } = select(subscripts, () => scope.variable(operand.name).shape());
  const size = name === 'length' || shape.length === 0 ? sizeOf(shape) : shape;
  return { ...toValue(size), isRandom: anyRandom(subscripts ?? []) };
}

function evaluateCall(call: CallExpression, scope: Scope): Value {
  const { name, operands } = call;
  if (operands.length === 0) return scope.call(call, [], scope.counters);
  const first = evaluate(operands[0], scope);
  if (first.values.length === 1) {
    if (name === '&&' && !isTrue(first)) return scalar(0, first.isRandom);
    if (name === '||' && isTrue(first)) return scalar(1, first.isRandom);
    if (name === 'ifelse' && operands.length === 3) {
      const chosen = evaluate(operands[isTrue(first) ? 1 : 2], scope);
      return { ...chosen, isRandom: anyRandom([first, chosen]) };
    }
  }
  return scope.call(call, [first, ...operands.slice(1).map((operand) => evaluate(operand, scope))], scope.counters);
}
