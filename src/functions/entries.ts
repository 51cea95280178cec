// Short ways to write the commonest kinds of entry.
import type { Formula } from '../distributions/distribution.js';
import type { DerivedFunction, LanguageFunction, PrimitiveFunction } from './function.js';

/** `names` is the name and then any aliases. */
export function primitive(
  names: string | readonly string[],
  parameters: readonly string[],
  summary: string,
  evaluate: PrimitiveFunction['evaluate'],
): PrimitiveFunction {
  const [name, ...aliases] = [names].flat();
  return { kind: 'primitive', name, aliases, parameters, summary, evaluate };
}

export function derived(
  name: string,
  parameters: readonly string[],
  summary: string,
  formula: Formula,
): DerivedFunction {
  return { kind: 'derived', name, parameters, summary, formula };
}

export function internal<Entry extends LanguageFunction>(entry: Entry): Entry {
  return { ...entry, isInternal: true };
}
