// The lazy operands and reductions on the way to a part of a term, which say at which turns that part is evaluated.
import { type Cursor, compileKnown, repeated } from '../terms/known.js';
import { isApplication, isLazyOperand, type Term } from '../terms/term.js';

export class Path {
  private readonly longer = new Map<string, Path>();

  private constructor(
    /** Nothing but the data decides whether the end of the path is reached. */
    readonly isSure: boolean,
    readonly depth: number,
    private readonly step?: { readonly outer: Path; readonly term: Term; readonly place: number },
  ) {}

  static start(isSure = true): Path {
    return new Path(isSure, 0);
  }

  /** The path to one operand of the term at the end of this one. */
  down(term: Term, place: number): Path {
    if (!isLazyOperand(term, place)) return this;
    const [first] = term.operands;
    const key = first.isKnown
      ? `${term.op === 'reduce' ? term.id : (term as { name: string }).name}/${place}/${first.key}`
      : '';
    const path =
      this.longer.get(key) ??
      (first.isKnown
        ? new Path(this.isSure, Math.max(this.depth, first.depth), { outer: this, term, place })
        : new Path(false, this.depth, this.step));
    this.longer.set(key, path);
    return path;
  }

  /** Runs `action` each time that the end may be reached. `needed` has the counters that the action reads. */
  compile(cursor: Cursor, needed: readonly number[], action: () => void): () => void {
    if (this.step === undefined) return action;
    const { outer, term, place } = this.step;
    const [first] = term.operands;
    if (term.op === 'reduce' && needed.includes(term.id)) {
      return outer.compile(cursor, [...needed, ...first.indices], repeated(term, cursor, action));
    }
    const test = compileKnown(first, cursor);
    const wanted = place === 1 && !isApplication(term, '||');
    return outer.compile(cursor, [...needed, ...first.indices], () => {
      if ((test() !== 0) === wanted) action();
    });
  }
}

/** Calls `visit` once for each distinct part on each path. */
export function perPath<Result>(visit: (term: Term, path: Path) => Result): (term: Term, path: Path) => Result {
  const results = new Map<Path, Map<string, Result>>();
  return (term, path) => {
    const known = results.get(path) ?? new Map<string, Result>();
    results.set(path, known);
    if (!known.has(term.key)) known.set(term.key, visit(term, path));
    return known.get(term.key) as Result;
  };
}
