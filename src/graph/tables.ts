// The elements of variables that come and go. Each has three cells: its value, how many nodes claim it, and their sum.
import { absent, elementName } from '../math/array.js';
import { indicesOfKey } from '../plan/table.js';
import { Problem } from '../problem/problem.js';
import type { State } from './state.js';
import type { Unit } from './unit.js';

const [ownerCount, ownerSum, slotSize] = [1, 2, 3];

export class Tables {
  private readonly slots: Map<number, number>[];
  private readonly slotCells = new Set<number>();
  /** For each table, a cell that those who ask for its shape depend on. */
  private readonly shapeCells: number[];
  /** Claims beyond the first on any element. Some come and go within a propagation. */
  private readonly surplusCell: number;

  constructor(private readonly state: State) {
    const { plan, arena, cells } = state;
    this.slots = plan.tables.map(() => new Map());
    this.shapeCells = plan.tables.map(() => arena.take(1));
    this.surplusCell = arena.take(1);
    for (const { id, given } of plan.tables) {
      for (const [key, value] of given) cells.set([value, 1, -1], this.slotOf(id, key));
    }
  }

  /** Cell 0, which is always absent, where there is no more room. */
  slotOf(table: number, key: number): number {
    const made = this.slots[table].get(key);
    if (made !== undefined) return made;
    const slot = this.state.arena.take(slotSize);
    if (slot === 0) return 0;
    this.state.cells.set([absent, 0, 0], slot);
    this.slots[table].set(key, slot);
    this.slotCells.add(slot);
    return slot;
  }

  /** The one node that gives the element in a cell its value, or -1. */
  ownerOf(cell: number): number {
    const { cells } = this.state;
    return this.slotCells.has(cell) && cells[cell + ownerCount] === 1 ? cells[cell + ownerSum] : -1;
  }

  extentOf(table: number, axis: number): number {
    this.state.logRead(this.shapeCells[table]);
    const { rank } = this.state.plan.tables[table];
    return this.elementsOf(table).reduce((most, [key]) => Math.max(most, indicesOfKey(key, rank)[axis]), 0);
  }

  /** The key and the cell of each element that exists. */
  elementsOf(table: number): [number, number][] {
    return [...this.slots[table]].filter(([, slot]) => this.state.cells[slot + ownerCount] > 0);
  }

  store(unit: Unit, node: number, table: number): void {
    const { state } = this;
    const { cells, journal } = state;
    const { operands } = state.plan.layout;
    const slot = state.listOperands(unit, node, true) ? this.slotOf(table, cells[operands]) : 0;
    state.setTerm(node, slot === 0 ? -Infinity : 0);
    const own = state.nodes.cellOf(node, unit);
    if (cells[own] !== slot) {
      this.release(unit, node, table);
      if (slot !== 0) this.claim(slot, node, table, 1);
      journal.write(own, slot);
    }
    if (slot !== 0) state.write(slot, cells[operands + 1]);
  }

  release(unit: Unit, node: number, table: number): void {
    const { state } = this;
    const own = state.nodes.cellOf(node, unit);
    const slot = state.cells[own];
    if (!(slot > 0)) return;
    state.journal.write(own, 0);
    this.claim(slot, node, table, -1);
    const [count, owner] = [state.cells[slot + ownerCount], state.cells[slot + ownerSum]];
    if (count === 0) state.write(slot, absent);
    else if (count === 1 && owner >= 0) state.agenda.mark(owner, owner + 1);
  }

  refuseSecondClaims(): void {
    const { cells, plan } = this.state;
    if (this.surplusCell === 0 || cells[this.surplusCell] === 0) return;
    for (const { id, name, rank, given } of plan.tables) {
      const [key] = this.elementsOf(id).find(([, slot]) => cells[slot + ownerCount] > 1) ?? [];
      if (key === undefined) continue;
      const cause = given.has(key)
        ? 'is computed by the model, but the data give it too'
        : 'is defined twice in one state of the model';
      const at = this.state.nodes.units.findLast(({ role }) => role.kind === 'store' && role.table === id)?.plate.at;
      throw new Problem('defined-twice', `${elementName(name, indicesOfKey(key, rank))} ${cause}.`, {
        ...at,
        variable: name,
      });
    }
  }

  private claim(slot: number, node: number, table: number, step: 1 | -1): void {
    const { cells, journal } = this.state;
    const isShared = Math.max(cells[slot + ownerCount], cells[slot + ownerCount] + step) > 1;
    journal.write(slot + ownerCount, cells[slot + ownerCount] + step);
    journal.write(slot + ownerSum, cells[slot + ownerSum] + step * node);
    if (this.state.knots.length > 0) for (const reader of this.state.readersOf(slot)) this.state.rewired.push(reader);
    if (isShared) journal.write(this.surplusCell, cells[this.surplusCell] + step);
    else this.state.markReaders(this.shapeCells[table]);
  }
}
