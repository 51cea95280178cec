// Lowers an expression to a value. Formulas and plain functions are expanded where they are used.
import type { Formula } from '../../distributions/distribution.js';
import type { LanguageFunction, RoutineFunction } from '../../functions/function.js';
import { parseFormula } from '../../language/parse.js';
import type { Position } from '../../problem/problem.js';
import type { CallExpression, Expression, Statement, VariableExpression } from '../../spec/model.js';
import { allExpressions } from '../../spec/walk.js';
import { after, apply } from '../terms/apply.js';
import { element } from '../terms/memory.js';
import { rangeOfValues } from '../terms/range.js';
import { required } from '../terms/require.js';
import { makeStorage } from '../terms/storage.js';
import { constant, one, type Term, zero } from '../terms/term.js';
import { fromHandle } from './blocks.js';
import type { Context } from './context.js';
import { builtInFunction, unknownVariable } from './names.js';
import { callRoutine, handleOf } from './routine.js';
import { Branches } from './scopes.js';
import { asParameter, structuralFunctions } from './structural.js';
import { type Subscripts, subset } from './subset.js';
import { elementwise, numberOf, offsetOf, scalar, squeezed, strictIn, type Value, withRank } from './value.js';

export type Bindings = ReadonlyMap<string, Value>;

const parsedFormulas = new Map<Formula, readonly Statement[]>();

export function bindingsOf(names: readonly string[], values: readonly Value[]): Map<string, Value> {
  return new Map(names.map((name, place) => [name, values[place]]));
}

/** A body of assignments to whole names and a last `return`. Gives the result, and then what it assigned. */
export function expand(body: readonly Statement[], bindings: Bindings, outer: Context): Value[] {
  const names = new Map(bindings);
  const context: Context = {
    ...outer,
    lookUp: (name, at) => names.get(name) ?? unknownVariable(name, names.keys(), at),
  };
  const values = body.map((statement) => {
    if (statement.kind !== 'map' && statement.kind !== 'return')
      throw new Error('A formula has a statement with effects.');
    const value = lower(statement.value, context);
    if (statement.kind === 'map') names.set(statement.target.name, value);
    return value;
  });
  return values.toReversed();
}

export function lowerFormula(formula: Formula, bindings: Bindings, context: Context, at: Position): Value {
  const body = parsedFormulas.get(formula) ?? parseFormula(formula);
  parsedFormulas.set(formula, body);
  return expand(body, bindings, { ...context, functions: undefined, caller: at })[0];
}

export function formulaTerm(formula: Formula, bindings: Bindings, context: Context, at: Position): Term {
  return numberOf(lowerFormula(formula, bindings, context, at), 'The result of a formula', at);
}

export function subscriptsOf({ indices }: VariableExpression, context: Context): Subscripts | undefined {
  return indices?.map((index) => index && lower(index, context));
}

export function lower(expression: Expression, context: Context): Value {
  switch (expression.kind) {
    case 'number':
      return scalar(constant(expression.value));
    case 'array': {
      const values = Float64Array.from(expression.values);
      const storage = { ...makeStorage('', values.length, true, values), range: rangeOfValues(values) };
      const shape = expression.shape.map(constant);
      return { shape, at: (indices) => element(storage, offsetOf(shape, indices)) };
    }
    case 'variable': {
      const named = { name: expression.name, at: context.caller ?? expression.at };
      const whole = context.lookUp(named.name, named.at);
      const subscripts = subscriptsOf(expression, context);
      return subscripts === undefined ? whole : subset(whole, subscripts, named);
    }
    case 'call':
      return lowerCall(expression, context);
  }
}

function lowerCall(call: CallExpression, context: Context): Value {
  const at = context.caller ?? call.at;
  if (['ifelse', '&&', '||'].includes(call.name)) return lowerLazy(call, context, at);
  const operands = call.operands.map((operand) => lower(operand, context));
  return context.functions?.call(call, operands, context) ?? callBuiltIn(builtInFunction(call), operands, context, at);
}

function lowerLazy(call: CallExpression, context: Context, at: Position): Value {
  const entry = builtInFunction(call);
  const [first, ...rest] = call.operands;
  const test = squeezed(lower(first, context));
  const makesScope = (part: Expression): boolean => part.kind === 'call' && !!context.functions?.makesScope(part.name);
  if (test.shape.length > 0 || !rest.flatMap(allExpressions).some(makesScope)) {
    const others = rest.map((operand) => lower(operand, { ...context, isGuarded: true }));
    return callBuiltIn(entry, [test, ...others], context, at);
  }
  // A call draws and weighs, so it may exist only where it is chosen.
  const branches = new Branches(context.region);
  const arms = [branches.yes, branches.no].map((region, place) => {
    const inner = { ...context, region };
    const isDecided = call.name !== 'ifelse' && (call.name === '||') === (place === 0);
    if (call.name === 'ifelse') return { inner, value: lower(rest[place], inner) };
    const truth = isDecided ? [one, zero][place] : numberOf(lower(rest[0], inner), `An operand of ${call.name}`, at);
    return { inner, value: scalar(apply('!=', truth, zero)) };
  });
  const rank = Math.max(...arms.map(({ value }) => value.shape.length));
  const [yes, no] = arms.map(({ inner, value }) => handleOf(withRank(value, rank, 'The result', at), inner, at));
  return fromHandle(branches.close(test.at([]), at)(yes, no), rank, { name: 'the result', at });
}

export function callBuiltIn(
  entry: LanguageFunction,
  operands: readonly Value[],
  context: Context,
  at: Position,
): Value {
  const { name, parameters } = entry;
  if (name === '*' && context.caller === undefined)
    return elementwise(operands, ([x, y]) => context.products.of(x, y), name, at);
  if (entry.kind === 'primitive') return elementwise(operands, (terms) => apply(name, ...terms), name, at);
  if (entry.kind === 'structural') return structuralFunctions[name](operands, at, context);
  const ranked = entry.ranks?.map((rank, place) =>
    asParameter(operands[place], rank, `${parameters[place]} in ${name}`, at),
  );
  if (entry.kind === 'routine') return lowerRoutine(entry, ranked ?? operands, context, at);
  if (ranked !== undefined)
    return strictIn(ranked, lowerFormula(entry.formula, bindingsOf(parameters, ranked), context, at));
  const expanded = (terms: Term[]): Term =>
    after(terms, formulaTerm(entry.formula, bindingsOf(parameters, terms.map(scalar)), context, at));
  return elementwise(operands, expanded, name, at);
}

function lowerRoutine(entry: RoutineFunction, operands: readonly Value[], context: Context, at: Position): Value {
  const { name, conforms } = entry;
  const bindings = bindingsOf(entry.parameters, operands);
  const shape = entry.shape.map((extent) => formulaTerm(extent, bindings, context, at));
  if (conforms === undefined) return callRoutine({ routine: name, operands, shape, at }, context);
  const fault = { code: 'shape-mismatch', text: `${name} requires that ${conforms.requirement}.`, at, isSuspect: true };
  const test = formulaTerm(conforms.formula, bindings, context, at);
  const checked = operands.map((operand) => ({
    ...operand,
    shape: operand.shape.map((extent) => required(test, extent, fault)),
  }));
  return callRoutine({ routine: name, operands: checked, shape, at }, context);
}
