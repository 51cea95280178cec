// What one attempt at a statement of the model block draws and weighs, the calls that it makes included.
import { absent, elementName } from '../math/array.js';
import type { Random } from '../math/random.js';
import { describePosition, type Position, Problem } from '../problem/problem.js';
import type { CallExpression, FunctionDefinition, ObserveStatement, WeightStatement } from '../spec/model.js';
import { type Host, runBody } from './body.js';
import { type Counter, evaluate, type Scope, subscriptsOf } from './expression.js';
import { callBuiltIn, requireOperandCount } from './formula.js';
import { type Law, lawOf } from './law.js';
import { Impossible, requireSameShape, type Value } from './value.js';
import { selectToFit } from './variable.js';

/** Gives the value at a site. `draw` samples it from its distribution, for a caller that simulates the model. */
export type SiteValues = (address: string, draw: (random: Random) => number) => number;

/** What all the traces of one evaluation share. */
export interface Surroundings {
  readonly functions: readonly FunctionDefinition[];
  readonly labelOf: (call: CallExpression) => string;
  readonly siteValue: SiteValues;
}

/** Calls use the JavaScript stack. */
const callDepthLimit = 250;
/** A recursion that branches can be shallow and still not end in any useful time. */
const callLimit = 20_000;

const valuesOf = (counters: readonly Counter[]): number[] => counters.map(({ value }) => value);

/** Counts a use of a label, and marks each use after the first: `u`, `u#2`, `u#3`. */
export function numbered(label: string, uses: Map<string, number>): string {
  const count = (uses.get(label) ?? 0) + 1;
  uses.set(label, count);
  return count === 1 ? label : `${label}#${count}`;
}

export class Trace {
  logDensity = 0;
  /** Why the density is 0, if it is. */
  reason?: string;
  readonly sites: string[] = [];
  private calls = 0;
  private readonly uses = new Map<string, number>();
  private readonly surroundings: Surroundings;

  constructor(surroundings: Surroundings) {
    this.surroundings = surroundings;
  }

  add(term: number, at: Position): void {
    this.logDensity += term;
    if (!(term > -Infinity)) this.reason ??= `The term at ${describePosition(at)} is ${term}.`;
  }

  /** Weighs one draw. An element is unobserved where `observed` has NaN or nothing. */
  assume(law: Law, addresses: readonly string[], observed: readonly number[], at: Position): Value {
    let joint: ArrayLike<number> | undefined;
    const values = Float64Array.from(addresses, (address, offset) => {
      if (!Number.isNaN(observed[offset] ?? Number.NaN)) return observed[offset];
      this.sites.push(address);
      const supplied = this.surroundings.siteValue(address, (random) => {
        joint ??= law.sample(random);
        return joint[offset];
      });
      return supplied === absent ? Number.NaN : supplied;
    });
    const value = { shape: law.shape, values, isRandom: true };
    this.add(law.logDensity(value), at);
    return value;
  }

  weigh(statement: ObserveStatement | WeightStatement, scope: Scope): void {
    const value = evaluate(statement.value, scope);
    if (statement.kind === 'observe') {
      this.add(lawOf(statement.distribution, scope).logDensity(value), statement.at);
      return;
    }
    for (const number of value.values) {
      this.add(statement.kind === 'weight' ? number : Math.log(Number(number !== 0)), statement.at);
    }
  }

  /** How to make calls from the body that a path of calls leads to. The model block has the empty path. */
  caller(path: readonly string[]): Scope['call'] {
    return (call, operands, counters) => {
      const definition = this.surroundings.functions.find(({ name }) => name === call.name);
      if (definition === undefined) return callBuiltIn(call, operands);
      requireOperandCount(call, definition.parameters.length);
      if (path.length >= callDepthLimit || ++this.calls > callLimit) {
        // Invalid parameters give draws of NaN, which can keep a recursion from ending.
        if (this.reason !== undefined) throw new Impossible(this.reason);
        const excess =
          this.calls > callLimit
            ? `number more than the limit of ${callLimit}`
            : `nest beyond the limit of ${callDepthLimit}`;
        throw new Problem('limit-reached', `Calls of ${call.name} ${excess}.`, call.at);
      }
      const step = elementName(this.surroundings.labelOf(call), valuesOf(counters));
      const bindings = definition.parameters.map((name, index) => [name, operands[index]] as const);
      return runBody(definition.body, bindings, this.host([...path, step]));
    };
  }

  private host(path: readonly string[]): Host {
    return {
      call: this.caller(path),
      weigh: (statement, scope) => this.weigh(statement, scope),
      draw: ({ target, distribution, at }, scope) => {
        const law = lawOf(distribution, scope);
        const { shape, elements } = selectToFit(subscriptsOf(target, scope), law.shape);
        requireSameShape(shape, law.shape);
        const turn = target.indices === undefined ? valuesOf(scope.counters) : [];
        const addresses = elements.map((indices) =>
          numbered([...path, elementName(target.name, [...turn, ...indices])].join('/'), this.uses),
        );
        return this.assume(law, addresses, [], at);
      },
    };
  }
}
