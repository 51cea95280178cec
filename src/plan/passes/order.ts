// Puts plates in topological order, and where plates need each other, their nodes.
import { componentsOf } from '../components.js';
import type { DraftPlate } from '../lowering/region.js';
import { cycleProblem } from '../lowering/shapes.js';
import { shared } from '../shared-array.js';
import { compileReads } from './reads.js';
import { orderByKey } from './sort-rows.js';
import type { Writers } from './writers.js';

export interface OrderedPlate {
  /** Its place in the list that was ordered. */
  readonly number: number;
  readonly firstNode: number;
  /** Where the order of the nodes is not that of their numbers: the place of each. */
  readonly ranks?: Int32Array;
}

export type NodeNamer = (plate: DraftPlate, node: number) => string;

const [unseen, open, closed] = [0, 1, 2];

/** Turn by turn of the outermost loops. This is the best guess where a random index hides who needs whom. */
function likelyOrder(group: readonly DraftPlate[]): Int32Array {
  const turns = group.map(({ domain }) => (domain.level === 0 ? [0] : domain.evaluate(domain.nest[0].counter)));
  const keys = new Int32Array(turns.reduce((total, { length }) => total + length, 0));
  turns.reduce((start, each) => {
    keys.set(each, start);
    return start + each.length;
  }, 0);
  return orderByKey(keys, keys.reduce((most, key) => Math.max(most, key), 0) + 1).order;
}

/** A depth-first search on a stack of its own. Nodes are numbered through the group. */
function rankNodes(
  plates: readonly DraftPlate[],
  firsts: ReadonlyMap<number, number>,
  writers: Writers,
  nameOf: NodeNamer,
): Int32Array {
  const starts = likelyOrder([...firsts.keys()].map((number) => plates[number]));
  const [ranks, plateOf, states] = [
    new Int32Array(starts.length),
    new Int32Array(starts.length),
    new Uint8Array(starts.length),
  ];
  for (const [number, first] of firsts) plateOf.fill(number, first, first + plates[number].domain.size);
  const within = (node: number): number => node - (firsts.get(plateOf[node]) as number);
  const [stack, path]: number[][] = [[], []];
  const need = (node: number): void => {
    if (states[node] === unseen) stack.push(node);
    if (states[node] !== open) return;
    const names = path.slice(path.indexOf(node)).map((each) => nameOf(plates[plateOf[each]], within(each)));
    throw cycleProblem(
      names.filter((name) => name !== ''),
      plates[plateOf[node]].at,
    );
  };
  const readsOf = (number: number) =>
    compileReads(plates[number], (storage) => {
      const owners = writers.ownersOf(storage);
      return (offset) => {
        const first = firsts.get(owners.plates[offset]);
        if (first !== undefined) need(first + owners.nodes[offset]);
      };
    });
  const reads = new Map([...firsts.keys()].map((number) => [number, readsOf(number)]));
  let rank = 0;
  for (const start of starts) {
    for (stack.push(start); stack.length > 0; ) {
      const node = stack[stack.length - 1];
      if (states[node] === unseen) {
        states[node] = open;
        path.push(node);
        for (const read of reads.get(plateOf[node]) ?? []) read.list(within(node));
        continue;
      }
      stack.pop();
      if (states[node] === closed) continue;
      states[node] = closed;
      ranks[path.pop() as number] = rank++;
    }
  }
  return ranks;
}

export function orderPlates(plates: readonly DraftPlate[], writers: Writers, nameOf: NodeNamer): OrderedPlate[] {
  let nodeCount = 0;
  return componentsOf([...plates.keys()], (number) => writers.neededBy(number)).flatMap((group) => {
    const base = nodeCount;
    const firsts = new Map<number, number>();
    for (const number of group) {
      firsts.set(number, nodeCount - base);
      nodeCount += plates[number].domain.size;
    }
    const isKnot = group.length > 1 || writers.neededBy(group[0]).includes(group[0]);
    const ranks = isKnot ? rankNodes(plates, firsts, writers, nameOf).map((rank) => base + rank) : undefined;
    return [...firsts].map(([number, first]) => ({
      number,
      firstNode: base + first,
      ranks: ranks && shared(Int32Array, ranks.subarray(first, first + plates[number].domain.size)),
    }));
  });
}
