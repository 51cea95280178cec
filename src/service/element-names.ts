// Lists of element names such as `x[2,3]`: reading them, ordering them and choosing among them.
import { Problem } from '../problem/problem.js';
import { suggestion } from '../problem/suggestion.js';

export function variableOf(element: string): string {
  return element.split('[', 1)[0].trim();
}

/** A comma inside brackets does not part two names. */
export function splitNames(list: string): string[] {
  return (list.match(/(?:\[[^[\]]*\]|[^,])+/g) ?? ['']).map((name) => name.trim());
}

/** By variable, then by index. Where structure changes, the order of first appearance would depend on the slicing. */
export function sortElements(elements: Iterable<string>, order: readonly string[]): string[] {
  const ranks = new Map(order.map((variable, rank) => [variable, rank]));
  const keyed = [...elements].map((element) => {
    const variable = variableOf(element);
    const indices = element.slice(variable.length).match(/\d+/g)?.map(Number) ?? [];
    return { element, variable, rank: ranks.get(variable) ?? order.length, indices };
  });
  keyed.sort((a, b) => {
    if (a.variable !== b.variable) return a.rank - b.rank || (a.variable < b.variable ? -1 : 1);
    const axis = a.indices.findIndex((index, at) => index !== b.indices[at]);
    return a.indices.length - b.indices.length || (axis < 0 ? 0 : a.indices[axis] - b.indices[axis]);
  });
  return keyed.map(({ element }) => element);
}

/** The elements that the names stand for: each is an element, or a whole variable. */
export function selectElements(elements: readonly string[], names: readonly string[]): string[] {
  const known = new Map<string, string[]>();
  for (const element of elements) {
    for (const name of new Set([variableOf(element), element])) {
      if (known.has(name)) known.get(name)?.push(element);
      else known.set(name, [element]);
    }
  }
  const selected = names.flatMap((name) => {
    const found = known.get(name.replaceAll(' ', ''));
    if (found !== undefined) return found;
    const help = suggestion(name, known.keys()) || ' A run keeps only what its monitor field names.';
    throw new Problem('unknown-variable', `The run has no draws of "${name}".${help}`, { variable: name });
  });
  return [...new Set(selected)];
}
