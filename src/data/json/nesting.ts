// Follows lists within lists, and finds the shape of the array that they make.
import { elementName } from '../../math/array.js';
import { Problem } from '../../problem/problem.js';
import { mostDimensions } from '../values/variables.js';

export class Nesting {
  readonly shape: number[] = [];
  /** The number of lists now open. */
  depth = 0;
  /** The items so far in each of them, after a first entry for the variable itself. */
  private readonly counts = new Int32Array(mostDimensions + 1);
  /** The depth at which values lie, once it is known. */
  private rank = -1;

  constructor(private readonly name: string) {}

  open(): void {
    this.counts[this.depth]++;
    if (this.depth === this.rank) throw this.problem('is a list, but earlier items at its depth are single values.');
    if (this.depth === mostDimensions) throw this.problem(`is nested beyond the limit of ${mostDimensions} lists.`);
    this.counts[++this.depth] = 0;
  }

  value(): void {
    this.counts[this.depth]++;
    if (this.rank < 0) this.rank = this.depth;
    if (this.depth !== this.rank) throw this.problem('is a single value, but earlier items at its depth are lists.');
  }

  close(): void {
    if (this.rank < 0) this.rank = this.depth;
    const count = this.counts[this.depth--];
    this.shape[this.depth] ??= count;
    if (count === this.shape[this.depth]) return;
    const lengths = `has a length of ${count}, but the lists before it have ${this.shape[this.depth]}.`;
    throw this.problem(`${lengths} Fill short rows up with null.`);
  }

  /** For an item that can be no value. */
  refuse(what: string): Problem {
    this.counts[this.depth]++;
    return this.problem(`is ${what}. A variable is a number, a list of numbers or labels, or a list of such rows.`);
  }

  private problem(fault: string): Problem {
    const element = elementName(this.name, [...this.counts.subarray(1, this.depth + 1)]);
    return new Problem('bad-data', `${element} ${fault}`, { variable: this.name });
  }
}
