// Computes what the data fix into one column for each plate, and marks the reads whose cells the data do not fix.
import type { DraftPlate } from '../lowering/region.js';
import { mapTerms, type PlateTerms } from '../plate.js';
import { type Column, columnTerm, gatheredColumn } from '../terms/column.js';
import { Cursor } from '../terms/known.js';
import { address, read } from '../terms/memory.js';
import { rewriter } from '../terms/rewrite.js';
import { isList, type Term } from '../terms/term.js';

/** `scratch` has room for the plate's nodes. */
export function withColumns(plate: DraftPlate, scratch: Float64Array): DraftPlate {
  const { domain } = plate;
  const columns = new Map<string, Term>();
  const replace = rewriter((part) => {
    if (part.op === 'constant') return part;
    if (!part.isKnown || part.mayFault || part.indices.length > 0 || isList(part)) return undefined;
    const over = part.depth === 0 ? domain.home(0) : domain;
    const column =
      columns.get(part.key) ?? columnTerm(over.evaluateInto(part, scratch.subarray(0, over.size), new Cursor(true)));
    columns.set(part.key, column);
    return column;
  });
  return mapTerms(plate, replace);
}

/** In a scope every read is tracked, since the scope's own existence is not fixed. */
export function withTracking<Kind extends PlateTerms>(plate: Kind, isScoped: boolean): Kind {
  const track = rewriter((part, rewritten) => {
    if (part.op !== 'element' || part.storage.isFixed || (part.operands[0].isKnown && !isScoped)) return undefined;
    return read(address(part.storage, rewritten(part.operands[0])));
  });
  return mapTerms(plate, track);
}

/** Moves terms to a plate whose node k stands for node `sources[k]` of their own. */
export function gatherer(sources: Int32Array, scratch: Float64Array): (term: Term) => Term {
  const gathered = new Map<Column, Term>();
  return rewriter((part) => {
    if (part.depth === 0) return part;
    if (part.op !== 'column') return undefined;
    const column = gathered.get(part.column) ?? gatheredColumn(part.column, sources, scratch);
    gathered.set(part.column, column);
    return column;
  });
}
