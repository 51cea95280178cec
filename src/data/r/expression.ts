// Reads the expressions that R's dump() and dput() write, and WinBUGS's lists.
import { colon, isDigit, minus } from '../text/ascii.js';
import type { Scanner } from '../text/scanner.js';
import { Cells } from '../values/cells.js';
import { calls, plainVector } from './calls.js';
import { takeName, takeNumber, takeString, takeWord } from './tokens.js';
import { Allowance, type Argument, type Value } from './value.js';

const deepest = 32;
const letterL = 76;

export class ExpressionReader {
  private readonly allowance: Allowance;
  private depth = 0;
  /** Integers such as 5L, and ranges, so far. */
  private marksOfR = 0;

  constructor(private readonly scanner: Scanner) {
    this.allowance = new Allowance(scanner.bytes.length);
  }

  value(): Value {
    const cells = new Cells();
    if (!this.addLiteral(cells)) return this.call();
    const isScalar = cells.length === 1;
    return isScalar ? { cells, shape: [] } : { cells };
  }

  private number(): number | undefined {
    const { scanner } = this;
    const value = takeNumber(scanner);
    if (value !== undefined && scanner.bytes[scanner.at] === letterL) {
      scanner.at++;
      this.marksOfR++;
    }
    return value;
  }

  /** Adds a number, a range or a string, if one comes next. */
  private addLiteral(cells: Cells): boolean {
    const { scanner } = this;
    scanner.peek();
    const offset = scanner.at;
    const from = this.number();
    if (from === undefined) {
      const text = takeString(scanner);
      if (text !== undefined) cells.addText(text, offset);
      return text !== undefined;
    }
    if (scanner.peek() !== colon) {
      cells.addNumber(from);
      return true;
    }
    scanner.at++;
    const span = (this.number() ?? Number.NaN) - from;
    if (!Number.isFinite(span)) throw scanner.problem('A range needs a finite number at each end.', offset);
    this.marksOfR++;
    // The tolerance is R's.
    const count = Math.floor(Math.abs(span) + 1e-10) + 1;
    this.allowance.spend(count);
    for (let step = 0; step < count; step++) cells.addNumber(from + Math.sign(span) * step);
    return true;
  }

  private call(): Value {
    const { scanner } = this;
    const offset = scanner.at;
    const name = takeWord(scanner);
    if (name === 'NULL') return { cells: new Cells(0) };
    if (!name || !scanner.take('(')) {
      scanner.at = offset;
      throw scanner.unexpected('a number, NA or c(...)');
    }
    if (++this.depth > deepest) throw scanner.problem(`Calls are nested beyond the limit of ${deepest}.`, offset);
    const value = scanner.locating(offset, undefined, () =>
      name === 'c' ? this.joined() : this.applied(name, offset),
    );
    this.depth--;
    return value;
  }

  private joined(): Value {
    const cells = new Cells();
    this.readArguments(() => {
      if (this.addLiteral(cells)) return;
      const part = plainVector(this.call(), 'a part of c()').cells;
      for (let index = 0; index < part.length; index++) cells.addFrom(part, index);
    });
    return { cells };
  }

  private applied(callee: string, start: number): Value {
    const { scanner } = this;
    const call = calls.get(callee);
    if (!call) {
      throw scanner.problem(`${callee}() is R code, which is not run. Write the values from R with dump().`, start);
    }
    const given: Argument[] = [];
    this.readArguments((name) => {
      const [offset, marks] = [scanner.at, this.marksOfR];
      const value = scanner.locating(offset, callee === 'list' ? name : undefined, () => this.value());
      given.push({ name, value, offset, isSpeltAsR: this.marksOfR > marks });
    });
    return call(given, this.allowance);
  }

  private readArguments(read: (name: string | undefined) => void): void {
    const { scanner } = this;
    if (scanner.take(')')) return;
    do read(this.argumentName());
    while (scanner.take(','));
    scanner.expect(')', 'the next "," or the closing ")"');
  }

  private argumentName(): string | undefined {
    const { scanner } = this;
    const first = scanner.peek();
    if (isDigit(first) || first === minus) return undefined;
    const start = scanner.at;
    const name = takeName(scanner);
    if (name && scanner.take('=')) return name;
    scanner.at = start;
    return undefined;
  }
}
