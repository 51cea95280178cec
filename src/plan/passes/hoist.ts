// Gives a node of its own to a reduction that many turns of a loop would otherwise each compute.
import type { DraftPlate, PlateRegion } from '../lowering/region.js';
import { mapTerms } from '../plate.js';
import { rewriter, withOperands } from '../terms/rewrite.js';
import { isLazyOperand, isList, type Term } from '../terms/term.js';

/** New plates go to `region`. `hoisted` has the values of those made so far. */
export function hoistReductions(plate: DraftPlate, region: PlateRegion, hoisted: Map<string, Term>): DraftPlate {
  if (plate.role.kind === 'routine' && plate.role.isQuiet) return plate;
  const hoist = rewriter((part, rewritten) => {
    if (part.height === 0 || part.isKnown) return part;
    const home = plate.domain.home(part.depth);
    if (part.op === 'reduce' && !isList(part) && part.indices.length === 0 && 2 * home.size <= plate.domain.size) {
      const key = `${home.id}/${part.key}`;
      const value = hoisted.get(key) ?? region.over(home).add({ role: { kind: 'map' }, at: plate.at, value: part });
      hoisted.set(key, value);
      return value;
    }
    const isAlwaysRun = (place: number): boolean =>
      !isLazyOperand(part, place) || (part.op === 'reduce' && part.operands[0].low >= 1);
    return withOperands(
      part,
      part.operands.map((operand, place) => (isAlwaysRun(place) ? rewritten(operand) : operand)),
    );
  });
  return mapTerms(plate, hoist);
}
