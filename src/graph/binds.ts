// Evaluates the nodes that make scopes: bears, keeps, drops and revives them.
import { limits } from '../plan/limits.js';
import { header, type Role, type Template } from '../plan/plate.js';
import { hasBlock, noteLimit } from './results.js';
import { Scope } from './scope.js';
import type { Sites } from './sites.js';
import type { State } from './state.js';
import type { Tables } from './tables.js';
import type { Unit } from './unit.js';

type BindRole = Role & { kind: 'branch' | 'loop' };

/** With the terms that its nodes had. */
interface Dropped {
  readonly scope: Scope;
  readonly terms: readonly number[];
}

export class Binds {
  /**
   * By owner and key. A bind may be evaluated on a value that then changes back, and its scope has to come back as it
   * was: a move must not depend on the order in which the graph happened to find things out.
   */
  private readonly dropped = new Map<number, Map<number, Dropped>>();

  constructor(
    private readonly state: State,
    private readonly sites: Sites,
    private readonly tables: Tables,
  ) {}

  evaluate(unit: Unit, node: number, role: BindRole): void {
    const { state } = this;
    const { cells, nodes } = state;
    const start = state.plan.layout.operands;
    let isSound = state.listOperands(unit, node, true);
    const key = cells[start];
    const isLoop = role.kind === 'loop';
    const count = !isSound ? 0 : isLoop ? key : 1;
    const first = nodes.childrenOf(node)[0];
    const wasSound = isSound;
    isSound &&= count <= limits.scopes;
    this.dropFrom(node, isLoop || first?.key === key ? count : 0);
    const template = role.templates[isLoop ? 0 : Math.min(key, role.templates.length - 1)];
    for (let turn = nodes.childrenOf(node).length; isSound && turn < count; turn++) {
      isSound = this.add(unit, node, template, isLoop ? turn + 1 : key);
    }
    if (!isSound) this.dropFrom(node, 0);
    const scopes = nodes.childrenOf(node);
    // A loop's arguments are the counters around it, which never change.
    const argumentCount = isLoop || scopes.length === 0 ? 0 : state.operandCount - 1;
    for (let place = 0; place < argumentCount; place++)
      state.write(scopes[0].frame + header.size + place, cells[start + 1 + place]);
    state.setTerm(node, isSound ? 0 : -Infinity);
    state.write(nodes.cellOf(node, unit), scopes.at(-1)?.frame ?? 0);
    if (wasSound && !isSound) this.refuse(node);
  }

  empty(bind: number): void {
    this.dropFrom(bind, 0);
    this.state.write(this.state.nodes.cellOf(bind), 0);
  }

  endTransaction(): void {
    if (this.dropped.size > 0) this.dropped.clear();
  }

  private add(unit: Unit, owner: number, template: Template, key: number): boolean {
    const { journal, agenda } = this.state;
    const scope = this.revived(owner, key) ?? this.born(unit, owner, template, key);
    if (scope === undefined) return false;
    this.append(scope);
    journal.onRollback(() => this.removeLast(owner));
    for (const inner of scope.units) agenda.mark(scope.nodeOf(inner), scope.nodeOf(inner) + 1);
    return true;
  }

  private born(unit: Unit, owner: number, template: Template, key: number): Scope | undefined {
    const { state } = this;
    const { cells, nodes, arena } = state;
    const parent = unit.isScoped ? nodes.scopeOf(owner) : undefined;
    const frame = this.isTooDeep(owner) || nodes.scopeCount >= limits.scopes ? 0 : arena.take(template.frameSize);
    if (frame === 0) return undefined;
    const rootRank = parent?.rootRank ?? unit.rankOf(owner);
    const scope = new Scope(nodes.unitsOf(template), frame, template.frameSize, owner, parent, unit.id, rootRank, key);
    nodes.enter(scope);
    state.journal.onRollback(() => this.free(scope));
    cells.fill(Number.NaN, frame, frame + template.frameSize);
    cells[frame + header.parent] = parent?.frame ?? 0;
    cells[frame + header.previous] = nodes.childrenOf(owner).at(-1)?.frame ?? 0;
    cells[frame + header.key] = key;
    const { operands } = state.plan.layout;
    cells.copyWithin(frame + header.size, operands + 1, operands + state.operandCount);
    for (const inner of scope.units) {
      cells[nodes.termBase + scope.nodeOf(inner)] = 0;
      if (inner.kind === 'assume') this.sites.refresh(scope.nodeOf(inner));
    }
    return scope;
  }

  private isTooDeep(owner: number): boolean {
    const { nodes } = this.state;
    return nodes.unitOf(owner).isScoped && nodes.scopeOf(owner).depth >= limits.depth;
  }

  /**
   * The outermost call around a bind that has reached a limit fails whole, or else a recursion that branches would go
   * on to reach the limit along every branch. It is tried again when its arguments change.
   */
  private refuse(bind: number): void {
    const { state } = this;
    const { nodes } = state;
    const around = [bind];
    for (const node of around) if (nodes.unitOf(node).isScoped) around.push(nodes.scopeOf(node).owner);
    const calls = around.filter((node) => 'isCall' in nodes.unitOf(node).role);
    const subject = calls.length === 0 ? 'Branches and loops' : `Calls of ${nodes.unitOf(calls[0]).plate.name}`;
    const complaint = this.isTooDeep(bind)
      ? `nest beyond the limit of ${limits.depth.toLocaleString('en')} calls and branches. Does the recursion end?`
      : `make more sub-models than the limit of ${limits.scopes.toLocaleString('en')}, or than fit in memory.`;
    noteLimit(state, calls[0] ?? bind, `${subject} ${complaint}`);
    const outermost = calls.at(-1) ?? bind;
    this.empty(outermost);
    state.setTerm(outermost, -Infinity);
  }

  private revived(owner: number, key: number): Scope | undefined {
    const { scope, terms } = this.dropped.get(owner)?.get(key) ?? {};
    if (scope === undefined || terms === undefined) return undefined;
    this.setDropped(scope, false);
    for (const [place, unit] of scope.units.entries()) {
      this.state.setTerm(scope.nodeOf(unit), terms[place]);
      if (unit.kind === 'assume') this.sites.noteDropped(scope.nodeOf(unit), terms[place], -1);
    }
    return scope;
  }

  /** Drops a bind's scopes beyond the first `count`, with all that they hold. */
  private dropFrom(bind: number, count: number): void {
    const { nodes } = this.state;
    if (nodes.childrenOf(bind).length <= count) return;
    const owners = [bind];
    for (const owner of owners) {
      while (nodes.childrenOf(owner).length > (owner === bind ? count : 0)) this.drop(this.removeLast(owner), owners);
    }
  }

  private drop(scope: Scope, owners: number[]): void {
    const { state } = this;
    const terms = scope.units.map((unit) => {
      const [node, { role }] = [scope.nodeOf(unit), unit];
      const term = state.termOf(node);
      state.setTerm(node, 0);
      if (role.kind === 'assume') this.sites.noteDropped(node, term, 1);
      else if (role.kind === 'store') this.tables.release(unit, node, role.table);
      else if (role.kind === 'branch' || role.kind === 'loop') owners.push(node);
      return term;
    });
    this.setDropped(scope, true);
    const siblings = this.dropped.get(scope.owner) ?? new Map<number, Dropped>();
    this.dropped.set(scope.owner, siblings.set(scope.key, { scope, terms }));
    state.journal.onRollback(() => this.append(scope));
    // A scope may be dropped, revived and dropped again, and must be freed once.
    state.journal.onCommit(() => scope.isDropped && this.free(scope));
  }

  private setDropped(scope: Scope, isDropped: boolean): void {
    scope.isDropped = isDropped;
    this.state.journal.onRollback(() => {
      scope.isDropped = !isDropped;
    });
  }

  private append(scope: Scope): void {
    const { children } = this.state.nodes;
    if (children.get(scope.owner)?.push(scope) === undefined) children.set(scope.owner, [scope]);
  }

  private removeLast(owner: number): Scope {
    const { children } = this.state.nodes;
    const scopes = children.get(owner) as Scope[];
    if (scopes.length === 1) children.delete(owner);
    return scopes.pop() as Scope;
  }

  private free(scope: Scope): void {
    const { nodes, edges, arena, cells } = this.state;
    for (const unit of scope.units) {
      edges.forget(scope.nodeOf(unit));
      if (hasBlock(unit)) arena.freeBlock(cells[nodes.cellOf(scope.nodeOf(unit), unit)]);
    }
    scope.isDropped = false;
    nodes.forget(scope);
    arena.free(scope.frame, scope.frameSize);
  }
}
