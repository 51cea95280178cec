// Finds an order for the statements of an order-free block: each is tried, and set aside until what it lacks exists.
import type { Statement } from '../spec/model.js';
import { allStatements } from '../spec/walk.js';
import type { Counter } from './expression.js';

/** A statement in one turn of the loops around it. */
export interface Task {
  readonly statement: Statement;
  readonly counters: readonly Counter[];
  /** Whether a random test or range made it exist. */
  readonly isSteered: boolean;
}

/** Thrown by a read of something that no statement has defined so far. */
export class NotYet {
  readonly lacking: string;

  constructor(lacking: string) {
    this.lacking = lacking;
  }
}

const shapePrefix = 'the shape of ';

function namesDefinedBy(statement: Statement): string[] {
  return allStatements([statement]).flatMap((inner) => ('target' in inner ? [inner.target.name] : []));
}

export class Agenda {
  private readonly ready: Task[] = [];
  private readonly waiting = new Map<string, Task[]>();
  /** By name, the tasks that may yet make that variable larger. */
  private readonly unplaced = new Map<string, Set<Task>>();

  add(task: Task): void {
    this.ready.push(task);
    for (const name of namesDefinedBy(task.statement)) {
      this.unplaced.set(name, (this.unplaced.get(name) ?? new Set<Task>()).add(task));
    }
  }

  /** Records that a task will make no variable larger than it now is. */
  place(task: Task): void {
    for (const name of namesDefinedBy(task.statement)) {
      this.unplaced.get(name)?.delete(task);
      if (!this.unplaced.get(name)?.size) this.supply(shapePrefix + name);
    }
  }

  awaitShape(name: string): void {
    if (this.unplaced.get(name)?.size) throw new NotYet(shapePrefix + name);
  }

  supply(lacking: string): void {
    for (const task of this.waiting.get(lacking) ?? []) this.ready.push(task);
    this.waiting.delete(lacking);
  }

  /** Runs every task that can run, and returns what the others lack. */
  run(attempt: (task: Task) => void, hasElements: (name: string) => boolean): string[] {
    for (;;) {
      for (const task of this.ready) this.try(task, attempt);
      this.ready.length = 0;
      // A test that reads `z[t - 1, ]` may guard a definition of `z[t, 1]`. The shape so far then has to serve.
      const stuck = [...this.unplaced.keys()].find((name) => this.waiting.has(shapePrefix + name) && hasElements(name));
      if (stuck === undefined) return [...this.waiting.keys()];
      this.unplaced.delete(stuck);
      this.supply(shapePrefix + stuck);
    }
  }

  private try(task: Task, attempt: (task: Task) => void): void {
    try {
      attempt(task);
      this.place(task);
    } catch (error) {
      if (!(error instanceof NotYet)) throw error;
      const others = this.waiting.get(error.lacking) ?? [];
      others.push(task);
      this.waiting.set(error.lacking, others);
    }
  }
}
