// Calls of the model's own functions: expanded in place where they are plain arithmetic, and otherwise scopes.
import { type Position, Problem } from '../../problem/problem.js';
import type { CallExpression, FunctionDefinition } from '../../spec/model.js';
import { allExpressions, allStatements, expressionsOf } from '../../spec/walk.js';
import { componentsOf } from '../components.js';
import { header, type Template } from '../plate.js';
import { apply, plus } from '../terms/apply.js';
import { read } from '../terms/memory.js';
import { required } from '../terms/require.js';
import { type Term, zero } from '../terms/term.js';
import { blockAt, fromHandle } from './blocks.js';
import { Body } from './body.js';
import type { Context, UserFunctions } from './context.js';
import { bindingsOf, expand } from './expression.js';
import { ScopeRegion } from './region.js';
import { resultName, withoutReturns } from './returns.js';
import { handleOf } from './routine.js';
import { madeFrame } from './scopes.js';
import { scalar, strictIn, type Value } from './value.js';

/** A function for one list of ranks of its arguments. */
interface Instance {
  readonly template: Template;
  readonly resultSlot: number;
  readonly resultRank: number;
}

/** Expressions in a body, with those of the functions that it calls, beyond which it is not expanded. */
const largestExpanded = 300;

/** What `I(,)` means depends on whether the data fix its parameters, and one body serves calls of both kinds. */
function refuseRestrictions(body: FunctionDefinition['body']): void {
  for (const statement of allStatements(body)) {
    if (!('distribution' in statement) || statement.distribution.bounds?.kind !== 'restricted') continue;
    const detail = 'I(,) cannot stand in a function. Write T(,) to truncate, or condition(…) only to restrict.';
    throw new Problem('cannot-truncate', detail, statement.distribution.at);
  }
}

export class Functions implements UserFunctions {
  private readonly definitions: ReadonlyMap<string, FunctionDefinition>;
  private readonly expandedSizes = new Map<string, number>();
  private instances = new Map<string, Instance>();

  constructor(definitions: readonly FunctionDefinition[]) {
    for (const { body } of definitions) refuseRestrictions(body);
    this.definitions = new Map(definitions.map((definition) => [definition.name, definition]));
    const namesIn = ({ body }: FunctionDefinition): string[] =>
      allStatements(body)
        .flatMap(expressionsOf)
        .flatMap(allExpressions)
        .map((part) => (part.kind === 'call' ? part.name : ''));
    const calledBy = (definition: FunctionDefinition): FunctionDefinition[] =>
      namesIn(definition).flatMap((name) => this.definitions.get(name) ?? []);
    for (const definition of componentsOf(definitions, calledBy).flat()) {
      const { body } = definition;
      const isStraight = body.every((each, place) =>
        place === body.length - 1 ? each.kind === 'return' : each.kind === 'map' && each.target.indices === undefined,
      );
      const sizeOf = (name: string): number =>
        this.expandedSizes.get(name) ?? (this.definitions.has(name) ? Infinity : 1);
      const size = namesIn(definition).reduce((total, name) => total + sizeOf(name), 0);
      if (isStraight && body.length > 0 && size <= largestExpanded) this.expandedSizes.set(definition.name, size);
    }
  }

  defines(name: string): boolean {
    return this.definitions.has(name);
  }

  makesScope(name: string): boolean {
    return this.defines(name) && !this.expandedSizes.has(name);
  }

  call({ name, at }: CallExpression, operands: readonly Value[], context: Context): Value | undefined {
    const definition = this.definitions.get(name);
    if (definition === undefined) return undefined;
    if (!this.makesScope(name)) {
      const [result, ...assigned] = expand(definition.body, bindingsOf(definition.parameters, operands), context);
      return strictIn([...operands, ...assigned], result);
    }
    const { template, resultSlot, resultRank } = this.instance(
      definition,
      operands.map(({ shape }) => shape.length),
      context,
    );
    const handles = operands.map((operand) => this.argument(operand, name, context, at));
    const role = { kind: 'branch', templates: [template], isCall: true } as const;
    const frame = context.region.add({ role, at, name, label: context.counters, operands: [zero, ...handles] });
    return fromHandle(read(plus(madeFrame(frame, at), resultSlot)), resultRank, { name: `the result of ${name}`, at });
  }

  /** A NaN makes every test true, and so could keep a recursion from ending. */
  private argument(operand: Value, name: string, context: Context, at: Position): Term {
    const handle = operand.shape.length === 0 ? operand.at([]) : handleOf(operand, context, at);
    const fault = { code: 'not-a-number', text: `An argument of ${name} is not a number.`, at, isSuspect: true };
    return required(apply('==', handle, handle), handle, fault);
  }

  /** A recursive call needs the rank of the result before the body shows it, so a wrong guess is tried again. */
  private instance(
    definition: FunctionDefinition,
    ranks: readonly number[],
    caller: Context,
    resultRank = 0,
  ): Instance {
    const { name, parameters, at } = definition;
    const key = `${name}(${ranks})`;
    const made = this.instances.get(key);
    if (made !== undefined) return made;
    const earlier = new Map(this.instances);
    const region = new ScopeRegion(0, parameters.length);
    const instance = { template: region.template, resultSlot: region.reserve(), resultRank };
    this.instances.set(key, instance);
    const locals = parameters.map((parameter, place): [string, () => Value] => {
      const handle = read(plus(region.frame, header.size + place));
      const value = ranks[place] === 0 ? scalar(handle) : blockAt(handle, ranks[place], { name: parameter, at });
      return [parameter, () => value];
    });
    const outer = { region, functions: this, products: caller.products, counters: [], lookUp: () => scalar(zero) };
    const body = new Body(outer, new Map(locals)).run(withoutReturns(definition.body, at));
    if (body.rankOf(resultName) > resultRank) {
      this.instances = earlier;
      return this.instance(definition, ranks, caller, body.rankOf(resultName));
    }
    region.add(
      { role: { kind: 'map' }, at, name, value: body.handleOf(resultName, resultRank, at) },
      instance.resultSlot,
    );
    return instance;
  }
}
