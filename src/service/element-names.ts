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

function digitsFrom(text: string, start: number): number {
  let end = start;
  while (text[end] >= '0' && text[end] <= '9') end++;
  return end - start;
}

/** By variable, then by index. Where structure changes, the order of first appearance would depend on the slicing. */
export function sortElements(elements: Iterable<string>, order: readonly string[]): string[] {
  const ranks = new Map(order.map((variable, rank) => [variable, rank]));
  const rankOf = (variable: string): number => ranks.get(variable) ?? order.length;
  // A wide run's first draw waits for this, so indices are compared as text: of two numbers the longer is the greater.
  return [...elements].sort((a, b) => {
    let at = 0;
    while (at < a.length && a[at] === b[at]) at++;
    const bracket = a.indexOf('[');
    if (bracket >= 0 && at > bracket) return digitsFrom(a, at) - digitsFrom(b, at) || (a < b ? -1 : 1);
    const [first, second] = [variableOf(a), variableOf(b)];
    return first === second ? a.length - b.length : rankOf(first) - rankOf(second) || (first < second ? -1 : 1);
  });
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
