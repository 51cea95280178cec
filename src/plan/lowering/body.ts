// Lowers the body of a function, which runs in order. Each assignment makes a new value for its name.
import type { Position } from '../../problem/problem.js';
import type { ForStatement, IfStatement, Statement, VariableExpression } from '../../spec/model.js';
import { allStatements } from '../../spec/walk.js';
import { header } from '../plate.js';
import { apply, choose, plus } from '../terms/apply.js';
import { absentTerm, peek, read } from '../terms/memory.js';
import { type Term, zero } from '../terms/term.js';
import { fromHandle } from './blocks.js';
import { type Context, inLoop } from './context.js';
import { draw, sourceOf } from './draws.js';
import { lower, subscriptsOf } from './expression.js';
import { subjectOf } from './law.js';
import { withElements } from './local-arrays.js';
import { unknownVariable } from './names.js';
import { testOf, turnsOf } from './places.js';
import type { ScopeRegion } from './region.js';
import { copied, handleOf } from './routine.js';
import { Branches, bind, keyOf, scopeInside } from './scopes.js';
import type { Subscripts } from './subset.js';
import { scalar, type Value, withRank } from './value.js';
import { weigh } from './weights.js';

/** Lazy, because to carry a value out of a scope costs nodes, and most names are never read there. */
type Local = () => Value;

function once(make: () => Value): Local {
  let value: Value | undefined;
  return () => {
    value ??= make();
    return value;
  };
}

export class Body {
  readonly context: Context<ScopeRegion>;

  constructor(
    outer: Context<ScopeRegion>,
    private readonly locals: Map<string, Local>,
  ) {
    const lookUp = (name: string, at: Position): Value =>
      locals.get(name)?.() ?? unknownVariable(name, locals.keys(), at);
    this.context = { ...outer, lookUp };
  }

  run(block: readonly Statement[]): this {
    for (const statement of block) {
      const { at } = statement;
      if (statement.kind === 'if') this.branch(statement);
      else if (statement.kind === 'for') this.loop(statement, new Map());
      else if (statement.kind === 'map') {
        this.assign(
          statement.target,
          subscriptsOf(statement.target, this.context),
          lower(statement.value, this.context),
          true,
        );
      } else if (statement.kind === 'assume') {
        const { name } = statement.target;
        const subscripts = subscriptsOf(statement.target, this.context);
        const subject = subjectOf(name, subscripts ?? this.context.counters.map(scalar));
        const source = sourceOf(statement.distribution, subject, this.context);
        this.assign(statement.target, subscripts, draw(source, this.context.region, at), false);
      } else if (statement.kind !== 'return') weigh(statement, this.context);
    }
    return this;
  }

  rankOf(name: string): number {
    return this.locals.get(name)?.().shape.length ?? 0;
  }

  /** `absent` where the name has no value. */
  handleOf(name: string, rank: number, at: Position): Term {
    const value = this.locals.get(name)?.();
    return value === undefined ? absentTerm : handleOf(withRank(value, rank, name, at), this.context, at);
  }

  private assign(
    target: VariableExpression,
    subscripts: Subscripts | undefined,
    given: Value,
    needsCells: boolean,
  ): void {
    const { name, at } = target;
    const whole = subscripts === undefined ? given : withElements(this.locals.get(name)?.(), subscripts, given, target);
    const value = needsCells || subscripts !== undefined ? this.stored(whole, name, at) : whole;
    this.locals.set(name, () => value);
  }

  private stored(value: Value, name: string, at: Position): Value {
    if (value.shape.length > 0) return value.handle === undefined ? copied(value, this.context, at, true) : value;
    const term = value.at([]);
    const isPlain = term.op === 'constant' || term.op === 'read';
    return scalar(isPlain ? term : this.context.region.add({ role: { kind: 'map' }, at, name, value: term }));
  }

  private inside(context: Context<ScopeRegion>): Body {
    return new Body(context, new Map(this.locals));
  }

  private branch(statement: IfStatement): void {
    const { consequent, alternative, at } = statement;
    const term = testOf(statement, this.context);
    const branches = new Branches(this.context.region);
    const yes = this.inside({ ...this.context, region: branches.yes }).run(consequent);
    const no = this.inside({ ...this.context, region: branches.no }).run(alternative);
    const pick = branches.close(term, at);
    for (const name of assignedIn([...consequent, ...alternative])) {
      const joined = (): Value => {
        const rank = Math.max(yes.rankOf(name), no.rankOf(name));
        return fromHandle(pick(yes.handleOf(name, rank, at), no.handleOf(name, rank, at)), rank, { name, at });
      };
      this.locals.set(name, once(joined));
    }
  }

  /** `ranks` has the names that an earlier attempt found to grow from a number to an array. */
  private loop(statement: ForStatement, ranks: Map<string, number>): void {
    const { counter, at } = statement;
    const over = turnsOf(statement, this.context);
    const region = scopeInside(this.context.region);
    const turn = over.at([keyOf(region.frame)]);
    const before = this.inside({ ...this.context, region });
    const body = this.inside(inLoop(this.context, region, counter, turn));
    const slots = new Map<string, { slot: number; rank: number }>();
    const carry = (name: string, rank: number): { slot: number; rank: number } => {
      const carried = slots.get(name) ?? { slot: region.reserve(), rank };
      slots.set(name, carried);
      return carried;
    };
    const from = (frame: Term, name: string, { slot, rank }: { slot: number; rank: number }, first: Term): Value =>
      fromHandle(choose(apply('>', frame, zero), read(plus(frame, slot)), first), rank, { name, at });
    const names = assignedIn(statement.body);
    const outer = this.inside(this.context);
    for (const name of names) {
      const previous = (): Value => {
        const carried = carry(name, ranks.get(name) ?? before.rankOf(name));
        return from(peek(plus(region.frame, header.previous)), name, carried, before.handleOf(name, carried.rank, at));
      };
      body.locals.set(name, once(previous));
    }
    body.locals.set(counter, () => scalar(turn));
    body.run(statement.body);
    const passed = new Set<string>();
    const passOn = (): void => {
      // Passing one name on may read another's previous value, which then joins the map being walked.
      for (const [name, { slot, rank }] of slots) {
        if (passed.has(name)) continue;
        passed.add(name);
        if (body.rankOf(name) > rank) ranks.set(name, body.rankOf(name));
        else region.add({ role: { kind: 'map' }, at, name, value: body.handleOf(name, rank, at) }, slot);
      }
    };
    for (const name of names) body.rankOf(name);
    passOn();
    if ([...slots].some(([name, { rank }]) => body.rankOf(name) > rank)) {
      this.loop(statement, ranks);
      return;
    }
    const last = bind('loop', this.context.region, over.shape[0], [region], at);
    for (const name of names) {
      const final = (): Value => {
        const carried = carry(name, Math.max(outer.rankOf(name), body.rankOf(name)));
        passOn();
        return from(last, name, carried, outer.handleOf(name, carried.rank, at));
      };
      this.locals.set(name, once(final));
    }
  }
}

function assignedIn(block: readonly Statement[]): Set<string> {
  return new Set(allStatements(block).flatMap((statement) => ('target' in statement ? [statement.target.name] : [])));
}
