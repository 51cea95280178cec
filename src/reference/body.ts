// Runs the body of a function or a formula, in order.
import type {
  AssumeStatement,
  ObserveStatement,
  Statement,
  VariableExpression,
  WeightStatement,
} from '../spec/model.js';
import { type Counter, evaluate, type Scope, subscriptsOf, turnsOf } from './expression.js';
import { allIndices, anyRandom, Impossible, isTrue, scalar, type Value } from './value.js';
import { GrowingVariable, selectToFit, spread, type Variable, wholeVariable } from './variable.js';

/** What a body asks of its surroundings. */
export interface Host {
  readonly call: Scope['call'];
  draw(statement: AssumeStatement, scope: Scope): Value;
  weigh(statement: ObserveStatement | WeightStatement, scope: Scope): void;
}

class Frame {
  private readonly host: Host;
  private readonly locals = new Map<string, Variable>();
  /** Once a random test or range has steered the body, all that follows depends on a draw. */
  private isSteered = false;

  constructor(host: Host, bindings: Iterable<readonly [string, Value]>) {
    this.host = host;
    for (const [name, value] of bindings) this.locals.set(name, wholeVariable(name, value));
  }

  /** The value returned, if the block returns. */
  run(block: readonly Statement[], counters: readonly Counter[]): Value | undefined {
    const variable = (name: string): Variable => this.locals.get(name) ?? new GrowingVariable(name);
    for (const statement of block) {
      const result = this.step(statement, { counters, variable, call: this.host.call });
      if (result !== undefined) return result;
    }
    return undefined;
  }

  private step(statement: Statement, scope: Scope): Value | undefined {
    switch (statement.kind) {
      case 'return': {
        const result = evaluate(statement.value, scope);
        return { ...result, isRandom: result.isRandom || this.isSteered };
      }
      case 'if': {
        const test = this.steerBy(evaluate(statement.test, scope));
        return this.run(isTrue(test) ? statement.consequent : statement.alternative, scope.counters);
      }
      case 'for':
        for (const turn of turnsOf(statement.counter, this.steerBy(evaluate(statement.over, scope)), scope.counters)) {
          const result = this.run(statement.body, turn);
          if (result !== undefined) return result;
        }
        break;
      case 'map':
        this.assign(statement.target, evaluate(statement.value, scope), scope);
        break;
      case 'assume':
        this.assign(statement.target, this.host.draw(statement, scope), scope);
        break;
      default:
        this.host.weigh(statement, scope);
    }
    return undefined;
  }

  private steerBy(value: Value): Value {
    this.isSteered ||= value.isRandom;
    return value;
  }

  private assign(target: VariableExpression, value: Value, scope: Scope): void {
    const subscripts = subscriptsOf(target, scope);
    const isRandom = this.isSteered || anyRandom([value, ...(subscripts ?? [])]);
    if (subscripts === undefined) {
      this.locals.set(target.name, wholeVariable(target.name, { ...value, isRandom }));
      return;
    }
    const selection = selectToFit(subscripts, value.shape);
    const variable = this.growing(target.name);
    for (const [offset, number] of spread(value, selection).entries()) {
      variable.set(selection.elements[offset], scalar(number, isRandom));
    }
  }

  /** An array that came whole is copied before a part of it changes. */
  private growing(name: string): GrowingVariable {
    const present = this.locals.get(name);
    if (present instanceof GrowingVariable) return present;
    const copy = new GrowingVariable(name);
    if (present) for (const indices of allIndices(present.shape())) copy.set(indices, present.element(indices));
    this.locals.set(name, copy);
    return copy;
  }
}

export function runBody(body: readonly Statement[], bindings: Iterable<readonly [string, Value]>, host: Host): Value {
  const result = new Frame(host, bindings).run(body, []);
  if (result === undefined) throw new Impossible('A function ends without a return.');
  return result;
}
