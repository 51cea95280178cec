// The turns of a nest of loops and tests that the data fix. A plate has one node for each.
import type { Position } from '../problem/problem.js';
import { checkElementCount } from './limits.js';
import { Cursor, compileKnown } from './terms/known.js';
import { makeTerm, type Term, uniqueId, zero } from './terms/term.js';

export class Domain {
  readonly id = uniqueId();
  readonly level: number;

  /** With `ragged`, parents have differing numbers of turns, and `width` is the greatest. */
  private constructor(
    readonly parent: Domain | undefined,
    readonly size: number,
    private readonly width: number,
    private readonly ragged?: { readonly starts: Int32Array; readonly parents: Int32Array; readonly hasGaps: boolean },
  ) {
    this.level = parent === undefined ? 0 : parent.level + 1;
  }

  static root(): Domain {
    return new Domain(undefined, 1, 1);
  }

  /** A loop of `count` turns inside each turn of this one. A test is a loop of 0 or 1 turns. */
  nested(count: Term, at: Position): Domain {
    if (this.size === 0) return new Domain(this, 0, 0);
    const counts = count.depth === 0 ? Float64Array.of(compileKnown(count)()) : this.evaluate(count);
    const width = counts.reduce((most, each) => Math.max(most, each), 0);
    const isEven = counts.every((each) => each === width);
    const size = isEven ? width * this.size : counts.reduce((total, each) => total + each, 0);
    checkElementCount(size, 'The number of turns of this loop', at);
    if (isEven) return new Domain(this, size, width);
    const [starts, parents] = [new Int32Array(this.size), new Int32Array(size)];
    for (let parent = 0, start = 0; parent < this.size; start += counts[parent++]) {
      starts[parent] = start;
      parents.fill(parent, start, start + counts[parent]);
    }
    return new Domain(this, size, width, { starts, parents, hasGaps: counts.includes(0) });
  }

  get counter(): Term {
    const traits = { low: 1, high: Math.max(this.width, 1), isWhole: true, depth: this.level };
    return makeTerm({ op: 'counter', level: this.level }, `n${this.id}`, [], traits);
  }

  get position(): Term {
    if (this.level === 0) return zero;
    const traits = { low: 0, high: Math.max(this.size - 1, 0), isWhole: true, depth: this.level };
    return makeTerm({ op: 'position', level: this.level }, `p${this.id}`, [], traits);
  }

  /** This domain and those around it, outermost first, without the root. */
  get nest(): Domain[] {
    return this.parent === undefined ? [] : [...this.parent.nest, this];
  }

  /** The outermost domain where a term of this depth can be computed, without turns that this one never takes. */
  home(depth: number): Domain {
    if (this.parent === undefined || this.level <= depth) return this;
    return this.ragged?.hasGaps && depth > 0 ? this : this.parent.home(depth);
  }

  seek(cursor: Cursor, node: number): void {
    cursor.node = node;
    let position = node;
    for (let domain: Domain = this; domain.parent !== undefined; domain = domain.parent) {
      const { ragged, width, level } = domain;
      const parent = ragged === undefined ? Math.trunc(position / width) : ragged.parents[position];
      cursor.positions[level] = position;
      cursor.counters[level] = position - (ragged === undefined ? parent * width : ragged.starts[parent]) + 1;
      position = parent;
    }
  }

  forEach(cursor: Cursor, action: (node: number) => void): void {
    for (let node = 0; node < this.size; node++) {
      this.seek(cursor, node);
      action(node);
    }
  }

  /** A known term at every turn. */
  evaluate(term: Term): Float64Array {
    return this.evaluateInto(term, new Float64Array(this.size));
  }

  /** Where each turn's elements start in a list of them all, and last where they end. */
  startsOf(size: Term, at: Position): Int32Array {
    const sizes = this.evaluate(size);
    checkElementCount(
      sizes.reduce((total, each) => total + each, 0),
      'The number of values here',
      at,
    );
    const starts = new Int32Array(this.size + 1);
    for (let node = 0; node < this.size; node++) starts[node + 1] = starts[node] + sizes[node];
    return starts;
  }

  evaluateInto<Values extends Float64Array | Int32Array>(
    term: Term,
    into: Values,
    cursor: Cursor = new Cursor(),
  ): Values {
    const evaluate = compileKnown(term, cursor);
    for (let node = 0; node < this.size; node++) {
      this.seek(cursor, node);
      into[node] = evaluate();
    }
    return into;
  }
}
