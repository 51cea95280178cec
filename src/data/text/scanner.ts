// A place in UTF-8 text. Readers work on bytes, so that a large file is never copied into a string.
import { type Position, Problem } from '../../problem/problem.js';
import { carriageReturn, isLineEnd, lineFeed, space } from './ascii.js';

/** A user's text in quotes, cut short for a message. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > 40 ? `${text.slice(0, 40)}…` : text);
}

export class Scanner {
  at = 0;

  /** `code` is that of a fault of syntax. `comment` is the byte that starts a comment to the end of its line. */
  constructor(
    readonly bytes: Buffer,
    private readonly code = 'bad-data',
    private readonly comment?: number,
  ) {}

  /** Moves past white space and comments, and gives the byte there, or -1 at the end. */
  peek(): number {
    const { bytes } = this;
    while (this.at < bytes.length) {
      const byte = bytes[this.at];
      if (byte <= space) this.at++;
      else if (byte === this.comment) this.skipLine();
      else return byte;
    }
    return -1;
  }

  skipLine(): void {
    while (this.at < this.bytes.length && !isLineEnd(this.bytes[this.at])) this.at++;
  }

  /** Moves past the symbol, which is ASCII, if it comes next. */
  take(symbol: string): boolean {
    if (this.peek() !== symbol.charCodeAt(0)) return false;
    for (let index = 1; index < symbol.length; index++) {
      if (this.bytes[this.at + index] !== symbol.charCodeAt(index)) return false;
    }
    this.at += symbol.length;
    return true;
  }

  expect(symbol: string, wanted = `"${symbol}"`): void {
    if (!this.take(symbol)) throw this.unexpected(wanted);
  }

  /** Moves past the bytes of a class, and gives their text. */
  takeWhile(isWithin: readonly boolean[]): string {
    const start = this.at;
    while (this.at < this.bytes.length && isWithin[this.bytes[this.at]]) this.at++;
    return this.at === start ? '' : this.bytes.toString('utf8', start, this.at);
  }

  /** The start of what is left, for patterns to look at. */
  ahead(length = 200): string {
    return this.bytes.toString('utf8', this.at, this.at + length);
  }

  /** Counts from the start of the text, so it is for faults only. */
  positionOf(offset: number): Position {
    const { bytes } = this;
    let [line, lineStart] = [1, 0];
    for (let at = 0; at < offset; at++) {
      if (bytes[at] === lineFeed || (bytes[at] === carriageReturn && bytes[at + 1] !== lineFeed)) {
        line++;
        lineStart = at + 1;
      }
    }
    return { line, column: bytes.toString('utf8', lineStart, offset).length + 1 };
  }

  problem(detail: string, offset = this.at, code = this.code): Problem {
    return new Problem(code, detail, this.positionOf(offset));
  }

  unexpected(wanted: string): Problem {
    if (this.peek() < 0) return this.problem(`The text ends where ${wanted} should come. Is it cut short?`);
    return this.problem(`Expected ${wanted}, but found ${quoted(this.ahead().split(/[\r\n]/, 1)[0])}.`);
  }

  /** Gives a place, and a variable, to the problems of code that knows neither. */
  locating<Result>(offset: number, variable: string | undefined, read: () => Result): Result {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      const { code, detail, ...where } = error.fields;
      throw new Problem(code, detail, { variable, ...(where.line ? {} : this.positionOf(offset)), ...where });
    }
  }
}
