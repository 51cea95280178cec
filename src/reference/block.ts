// Evaluates the model block or the data block, whose statements may stand in any order.
import type { DataSet } from '../data/data-set.js';
import { elementName } from '../math/array.js';
import { Problem } from '../problem/problem.js';
import type { AssumeStatement, Declaration, MapStatement, Statement } from '../spec/model.js';
import { Agenda, NotYet, type Task } from './agenda.js';
import { evaluate, type Scope, subscriptsOf, turnsOf } from './expression.js';
import { lawOf } from './law.js';
import { type Surroundings, Trace } from './trace.js';
import { anyRandom, Impossible, isTrue, numberOf, requireSameShape, scalar, toValue } from './value.js';
import {
  GrowingVariable,
  keyOf,
  type Selection,
  select,
  selectToFit,
  spread,
  type Variable,
  wholeVariable,
} from './variable.js';

export class Block {
  readonly values = new Map<string, number>();
  readonly variables = new Map<string, GrowingVariable>();
  readonly traces: Trace[] = [];
  /** What statements read but none defines. */
  readonly lacking: readonly string[];
  private readonly agenda = new Agenda();

  constructor(
    statements: readonly Statement[],
    private readonly declarations: readonly Declaration[],
    private readonly data: DataSet,
    private readonly surroundings: Surroundings,
  ) {
    for (const statement of statements) this.agenda.add({ statement, counters: [], isSteered: false });
    this.lacking = this.agenda.run(
      (task) => this.attempt(task),
      (name) => this.variables.has(name),
    );
  }

  private attempt(task: Task): void {
    const trace = new Trace(this.surroundings);
    const call = trace.caller([]);
    const scope: Scope = { counters: task.counters, call, variable: (name) => this.variable(name, scope) };
    try {
      this.step(task, scope, trace);
    } catch (error) {
      if (!(error instanceof Impossible)) throw error;
      trace.reason ??= error.message;
    }
    this.traces.push(trace);
  }

  private step(task: Task, scope: Scope, trace: Trace): void {
    const { statement, counters } = task;
    if (statement.kind === 'map' || statement.kind === 'assume') {
      this.relate(statement, task, scope, trace);
    } else if (statement.kind === 'if') {
      const test = evaluate(statement.test, scope);
      for (const inner of isTrue(test) ? statement.consequent : statement.alternative) {
        this.agenda.add({ statement: inner, counters, isSteered: task.isSteered || test.isRandom });
      }
    } else if (statement.kind === 'for') {
      const over = evaluate(statement.over, scope);
      const isSteered = task.isSteered || over.isRandom;
      for (const turn of turnsOf(statement.counter, over, counters)) {
        for (const inner of statement.body) this.agenda.add({ statement: inner, counters: turn, isSteered });
      }
    } else if (statement.kind !== 'return') trace.weigh(statement, scope);
  }

  private relate(statement: MapStatement | AssumeStatement, task: Task, scope: Scope, trace: Trace): void {
    const { target, at } = statement;
    const { name } = target;
    const subscripts = subscriptsOf(target, scope);
    const stated = this.statedShape(name, scope);
    const isPlaced = stated !== undefined || (subscripts !== undefined && !subscripts.includes(null));
    let selection: Selection | undefined;
    if (isPlaced) {
      selection = select(subscripts, () => stated ?? []);
      for (const indices of selection.elements) this.defined(name).reach(indices);
      this.agenda.place(task);
    }
    const source = statement.kind === 'map' ? evaluate(statement.value, scope) : lawOf(statement.distribution, scope);
    selection ??= selectToFit(subscripts, source.shape);
    const { elements } = selection;
    const names = elements.map((indices) => elementName(name, indices));
    const observed = elements.map((indices) => this.given(name, indices));
    if ('sample' in source) requireSameShape(source.shape, selection.shape);
    const value = 'sample' in source ? trace.assume(source, names, observed, at) : source;
    const isRandom = task.isSteered || anyRandom([value, ...(subscripts ?? [])]);
    for (const [offset, number] of spread(value, selection).entries()) {
      if (this.defined(name).has(elements[offset]) || (statement.kind === 'map' && !Number.isNaN(observed[offset]))) {
        throw new Problem('defined-twice', `${names[offset]} is defined twice.`, { ...at, variable: name });
      }
      this.defined(name).set(elements[offset], scalar(number, isRandom));
      this.values.set(names[offset], number);
      this.agenda.supply(keyOf(name, elements[offset]));
    }
  }

  private defined(name: string): GrowingVariable {
    const variable = this.variables.get(name) ?? new GrowingVariable(name);
    this.variables.set(name, variable);
    return variable;
  }

  /** NaN where the data give no value. */
  private given(name: string, indices: readonly number[]): number {
    const array = this.data.get(name);
    return array === undefined ? Number.NaN : numberOf(wholeVariable(name, toValue(array)).element(indices));
  }

  private statedShape(name: string, scope: Scope): readonly number[] | undefined {
    const dimensions = this.declarations.find((declaration) => declaration.name === name)?.dimensions;
    return (
      dimensions?.map((extent) => numberOf(evaluate(extent, { ...scope, counters: [] }))) ?? this.data.get(name)?.shape
    );
  }

  private variable(name: string, scope: Scope): Variable {
    return {
      shape: () => {
        const stated = this.statedShape(name, scope);
        if (stated === undefined) this.agenda.awaitShape(name);
        return stated ?? (this.variables.get(name) ?? new GrowingVariable(name)).shape();
      },
      element: (indices) => {
        const given = this.given(name, indices);
        if (!Number.isNaN(given)) return scalar(given);
        if (!this.variables.get(name)?.has(indices)) throw new NotYet(keyOf(name, indices));
        return this.defined(name).element(indices);
      },
    };
  }
}
