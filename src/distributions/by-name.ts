/** Entries under their names and their aliases. */
export function byName<Entry extends { readonly name: string; readonly aliases?: readonly string[] }>(
  entries: readonly Entry[],
): ReadonlyMap<string, Entry> {
  return new Map(entries.flatMap((entry) => [entry.name, ...(entry.aliases ?? [])].map((name) => [name, entry])));
}
