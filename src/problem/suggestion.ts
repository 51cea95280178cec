const longestCompared = 100;

/** Edits from one word to the other, where swapping two neighbours is one edit (optimal string alignment). */
function editDistance(from: string, to: string): number {
  let twoBack: number[] = [];
  let previous = Array.from({ length: to.length + 1 }, (_, column) => column);
  for (let row = 1; row <= from.length; row++) {
    const current = [row];
    for (let column = 1; column <= to.length; column++) {
      const substituted = previous[column - 1] + (from[row - 1] === to[column - 1] ? 0 : 1);
      const isSwap = row > 1 && column > 1 && from[row - 1] === to[column - 2] && from[row - 2] === to[column - 1];
      const swapped = isSwap ? twoBack[column - 2] + 1 : substituted;
      current.push(Math.min(previous[column] + 1, current[column - 1] + 1, substituted, swapped));
    }
    [twoBack, previous] = [previous, current];
  }
  return previous[to.length];
}

/** The sentence " Did you mean x?", with its leading space, or nothing if no known name is near. */
export function suggestion(name: string, known: Iterable<string>): string {
  if (name.length > longestCompared) return '';
  let nearest: string | undefined;
  let least = Math.min(3, Math.floor((name.length + 1) / 3)) + 1;
  for (const candidate of known) {
    if (candidate === name || Math.abs(candidate.length - name.length) >= least) continue;
    const distance = editDistance(name.toLowerCase(), candidate.toLowerCase());
    if (distance < least) [nearest, least] = [candidate, distance];
  }
  return nearest === undefined ? '' : ` Did you mean ${nearest}?`;
}
