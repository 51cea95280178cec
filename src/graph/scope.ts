// One sub-model that exists: a branch taken, a turn of a loop, or a call.
import type { Unit } from './unit.js';

/** The scopes of one bind. */
export class Brood {
  readonly scopes: Scope[] = [];
  /**
   * Those that may yet be revived, the latest last. A bind may be evaluated on a value that then changes back, and its
   * scope has to come back as it was: a move must not depend on the order in which the graph found things out.
   */
  readonly dropped: Scope[] = [];
}

/** Its object is used again once it is freed: to make its arrays anew would be much of the cost of a step. */
export class Scope {
  units: readonly Unit[] = [];
  frame = 0;
  frameSize = 0;
  /** The node that made it, and that node's own scope, its place there, and the rank of the static node above them all. */
  owner = 0;
  parent: Scope | undefined = undefined;
  ownerPlace = 0;
  rootRank = 0;
  key = 0;
  depth = 0;
  /** An ancestor so chosen that any ancestor is a logarithmic number of steps away (Myers 1983). */
  jump: Scope = this;
  /** Dropped in the present transaction. It keeps its cells until the commit, since a rollback revives it. */
  isDropped = false;
  /** By the place of a node: the term that it had when the scope was dropped, and the scopes of a bind. */
  readonly savedTerms: number[] = [];
  readonly broods: (Brood | undefined)[] = [];

  constructor(public brood: Brood) {}

  /** `unit` is the owner's. */
  attach(brood: Brood, owner: number, unit: Unit, parent: Scope | undefined, key: number): void {
    this.brood = brood;
    this.owner = owner;
    this.parent = parent;
    this.ownerPlace = unit.id;
    this.rootRank = parent === undefined ? unit.rankOf(owner) : parent.rootRank;
    this.key = key;
    this.depth = parent === undefined ? 0 : parent.depth + 1;
    const canLeap =
      parent !== undefined && parent.depth - parent.jump.depth === parent.jump.depth - parent.jump.jump.depth;
    this.jump = parent === undefined ? this : canLeap ? parent.jump.jump : parent;
  }

  nodeOf(unit: Unit): number {
    return this.frame + unit.origin;
  }

  ancestorAt(depth: number): Scope {
    let scope: Scope = this;
    while (scope.depth > depth) scope = scope.jump.depth >= depth ? scope.jump : (scope.parent as Scope);
    return scope;
  }
}

/** Negative where the first node is evaluated first. A bind comes before the nodes of its scopes. */
export function compareScoped(first: Scope, firstPlace: number, second: Scope, secondPlace: number): number {
  if (first === second) return firstPlace - secondPlace;
  if (first.rootRank !== second.rootRank) return first.rootRank - second.rootRank;
  if (first.depth < second.depth) return -compareScoped(second, secondPlace, first, firstPlace);
  let left = first;
  let right = second;
  if (left.depth > right.depth) {
    left = left.ancestorAt(right.depth + 1);
    if (left.parent === right) return left.ownerPlace < secondPlace ? -1 : 1;
    left = left.parent as Scope;
  }
  while (left.parent !== right.parent) {
    const canLeap = left.jump !== right.jump;
    left = canLeap ? left.jump : (left.parent as Scope);
    right = canLeap ? right.jump : (right.parent as Scope);
  }
  return left.ownerPlace - right.ownerPlace || left.key - right.key;
}
