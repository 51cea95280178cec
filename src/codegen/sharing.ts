// Finds the parts of terms that are worth a local: those used more than once, and those that a loop does not change.
import { activeOperands, isLazyOperand, isList, type Term } from '../plan/terms/term.js';

export function repeatedKeys(terms: readonly Term[]): Set<string> {
  const [seen, repeated] = [new Set<string>(), new Set<string>()];
  const waiting = [...terms];
  for (let term = waiting.pop(); term !== undefined; term = waiting.pop()) {
    if (seen.has(term.key)) repeated.add(term.key);
    else waiting.push(...activeOperands(term));
    seen.add(term.key);
  }
  return repeated;
}

/** The largest parts that pass the test. `isSafe` says that they may be computed where they would not have been. */
export function invariantsOf(body: Term, isInvariant: (part: Term) => boolean, isSafe: boolean): Term[] {
  const parts = new Set([body]);
  const found: Term[] = [];
  for (const part of parts) {
    if (part.operands.length === 0) continue;
    if (isInvariant(part) && !isList(part)) found.push(part);
    else
      for (const [place, operand] of activeOperands(part).entries())
        if (isSafe || !isLazyOperand(part, place)) parts.add(operand);
  }
  return found;
}
