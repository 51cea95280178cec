// Orders things after what they need, keeping together those that need each other.

interface Visit<Item> {
  readonly item: Item;
  readonly number: number;
  readonly needs: Iterator<Item>;
  lowest: number;
  isOpen: boolean;
}

/** Strongly connected components, each after those it needs and with its items in their given order (Tarjan 1972). */
export function componentsOf<Item>(items: readonly Item[], needsOf: (item: Item) => Iterable<Item>): Item[][] {
  const places = new Map(items.map((item, place) => [item, place]));
  const visits = new Map<Item, Visit<Item>>();
  const [path, open]: Visit<Item>[][] = [[], []];
  const components: Item[][] = [];
  const enter = (item: Item): void => {
    const needs = needsOf(item)[Symbol.iterator]();
    const visit = { item, number: visits.size, lowest: visits.size, needs, isOpen: true };
    visits.set(item, visit);
    path.push(visit);
    open.push(visit);
  };
  const leave = (visit: Visit<Item>): void => {
    path.pop();
    const caller = path.at(-1);
    if (caller !== undefined) caller.lowest = Math.min(caller.lowest, visit.lowest);
    if (visit.lowest < visit.number) return;
    const members = open.splice(open.lastIndexOf(visit));
    for (const member of members) member.isOpen = false;
    components.push(members.map(({ item }) => item).sort((a, b) => (places.get(a) ?? 0) - (places.get(b) ?? 0)));
  };
  for (const start of items) {
    if (!visits.has(start)) enter(start);
    for (let visit = path.at(-1); visit !== undefined; visit = path.at(-1)) {
      const next = visit.needs.next();
      const seen = next.done ? undefined : visits.get(next.value);
      if (next.done) leave(visit);
      else if (seen?.isOpen) visit.lowest = Math.min(visit.lowest, seen.number);
      else if (seen === undefined && places.has(next.value)) enter(next.value);
    }
  }
  return components;
}

/** The items under each of their keys. */
export function groupedBy<Item, Key>(items: Iterable<Item>, keysOf: (item: Item) => Iterable<Key>): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    for (const key of keysOf(item)) {
      const group = groups.get(key) ?? [];
      groups.set(key, group);
      if (group.at(-1) !== item) group.push(item);
    }
  }
  return groups;
}
