// The totals that have to be kept, those of observed sums and of array sites, and directions that keep them all.
import type { Graph } from '../../graph/graph.js';
import type { Random } from '../../math/random.js';
import type { ConstrainedPart } from './constraints.js';

type Total = readonly ConstrainedPart[];

const longestDirection = 12;
/** How often a part that mends two totals at once is taken. Always to take it could leave some states out of reach. */
const closingShare = 0.8;

function hasOwnTotal({ unit: { family } }: ConstrainedPart): boolean {
  return family?.kind === 'multivariate' && ['counts', 'subset', 'simplex'].includes(family.constraint);
}

export class Totals {
  private readonly byCell = new Map<number, Total[]>();

  constructor({ nodes }: Graph, sums: readonly Total[]) {
    const arrays = new Map(sums.flatMap((parts) => parts.filter(hasOwnTotal).map(({ node, unit }) => [node, unit])));
    const own = [...arrays].map(([node, unit]) => nodes.cellsOf(node).map((cell) => ({ unit, node, cell })));
    for (const total of [...sums, ...own])
      for (const { cell } of total)
        if (this.byCell.get(cell)?.push(total) === undefined) this.byCell.set(cell, [total]);
  }

  /**
   * Signs for some parts, this one among them, that cancel in every total: two parts of one sum, or the corners of a
   * rectangle in a table, or a longer circuit. No value has a say in them. Nothing if the search fails.
   */
  direction(first: ConstrainedPart, random: Random): { part: ConstrainedPart; sign: number }[] | undefined {
    const excesses = new Map<Total, number>();
    const taken: { part: ConstrainedPart; sign: number }[] = [];
    const totalsOf = ({ cell }: ConstrainedPart): Total[] => this.byCell.get(cell) ?? [];
    const isFree = ({ cell }: ConstrainedPart): boolean => taken.every(({ part }) => part.cell !== cell);
    for (let [part, sign] = [first, 1]; taken.length < longestDirection; ) {
      taken.push({ part, sign });
      for (const total of totalsOf(part)) {
        const excess = (excesses.get(total) ?? 0) + sign;
        if (excess === 0) excesses.delete(total);
        else excesses.set(total, excess);
      }
      if (excesses.size === 0) return taken;
      const [[open, excess]] = excesses;
      const mendsTwo = (other: ConstrainedPart): boolean =>
        isFree(other) && totalsOf(other).some((total) => total !== open && (excesses.get(total) ?? 0) * excess > 0);
      const closing = excesses.size > 1 && random.uniform() < closingShare ? open.filter(mendsTwo) : [];
      const choices = closing.length > 0 ? closing : open;
      if (!choices.some(isFree)) return undefined;
      do part = choices[random.below(choices.length)];
      while (!isFree(part));
      sign = -Math.sign(excess);
    }
    return undefined;
  }
}
