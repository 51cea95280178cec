// Evaluates the formulas of the registries, and the built-in functions that they and models call.
import type { Formula } from '../distributions/distribution.js';
import type { LanguageFunction, RoutineFunction } from '../functions/function.js';
import { functions } from '../functions/registry.js';
import { parseFormula } from '../language/parse.js';
import { type NumericArray, sizeOf } from '../math/array.js';
import { Problem } from '../problem/problem.js';
import type { CallExpression, Statement } from '../spec/model.js';
import { type Host, runBody } from './body.js';
import { structuralFunctions } from './structural.js';
import {
  anyRandom,
  elementwise,
  Impossible,
  isTrue,
  numberOf,
  type Operand,
  toValue,
  type Value,
  withRank,
} from './value.js';

export type Bindings = Readonly<Record<string, Operand>>;

function refuseEffect(): never {
  throw new Error('A formula cannot draw or weigh.');
}

/** Only a model's own product takes 0 times infinity for 0. */
function callInFormula(call: CallExpression, operands: readonly Value[]): Value {
  if (call.name !== '*') return callBuiltIn(call, operands);
  return { ...toValue(elementwise(operands, ([x, y]) => x * y)), isRandom: anyRandom(operands) };
}

const pureHost: Host = { call: callInFormula, draw: refuseEffect, weigh: refuseEffect };
const parsed = new Map<Formula, readonly Statement[]>();

/** Throws where the formula reads an element that does not exist, or joins shapes that do not conform. */
export function evaluateFormula(formula: Formula, bindings: Bindings): NumericArray {
  const body = parsed.get(formula) ?? parseFormula(formula);
  parsed.set(formula, body);
  const bound = Object.entries(bindings).map(([name, operand]) => [name, toValue(operand)] as const);
  const { shape, values } = runBody(body, bound, pureHost);
  return { shape, values };
}

export function bindingsOf(names: readonly string[], operands: readonly Operand[]): Bindings {
  return Object.fromEntries(names.map((name, index) => [name, operands[index]]));
}

export function requireOperandCount({ name, operands, at }: CallExpression, count: number): void {
  if (operands.length === count) return;
  throw new Problem('wrong-argument-count', `${name} takes ${count} arguments, not ${operands.length}.`, at);
}

export function callBuiltIn(call: CallExpression, operands: readonly Value[]): Value {
  const entry = functions.get(call.name);
  if (entry === undefined) throw new Problem('unknown-function', `There is no function ${call.name}.`, call.at);
  if (entry.kind !== 'structural' || !entry.isVariadic) requireOperandCount(call, entry.parameters.length);
  return { ...toValue(apply(entry, operands)), isRandom: anyRandom(operands) };
}

function apply(entry: LanguageFunction, operands: readonly Value[]): Operand {
  if (entry.kind === 'primitive') return elementwise(operands, (numbers) => entry.evaluate(...numbers));
  if (entry.kind === 'structural') {
    const arrange = structuralFunctions[entry.name];
    if (arrange === undefined) throw new Error(`The plain evaluator lacks the function ${entry.name}.`);
    return arrange(operands);
  }
  const ranked = entry.ranks?.map((rank, index) => withRank(operands[index], rank));
  if (entry.kind === 'routine') return runRoutine(entry, ranked ?? operands);
  const at = (given: readonly Operand[]): NumericArray =>
    evaluateFormula(entry.formula, bindingsOf(entry.parameters, given));
  return ranked === undefined ? elementwise(operands, (numbers) => numberOf(at(numbers))) : at(ranked);
}

function runRoutine(entry: RoutineFunction, operands: readonly Value[]): NumericArray {
  const bindings = bindingsOf(entry.parameters, operands);
  if (entry.conforms !== undefined && !isTrue(evaluateFormula(entry.conforms.formula, bindings))) {
    throw new Impossible(`${entry.name} requires that ${entry.conforms.requirement}.`);
  }
  const shape = entry.shape.map((extent) => numberOf(evaluateFormula(extent, bindings)));
  const values = new Float64Array(sizeOf(shape));
  entry.evaluate(operands, values);
  return { shape, values };
}
