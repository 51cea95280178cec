// Cuts text into rows and cells, quoted as in RFC 4180. A cell is two offsets, so a number never becomes a string.
import {
  carriageReturn,
  closeBracket,
  hash,
  isLineEnd,
  lineFeed,
  openBracket,
  quote,
  space,
  tab,
} from '../text/ascii.js';
import type { Scanner } from '../text/scanner.js';

/** For a table of one column. */
export const noSeparator = -1;

export class Rows {
  /** Where the present row starts, and where the next does. */
  start = 0;
  end: number;
  count = 0;
  /** The cells up to the last that is not empty. */
  filled = 0;
  /** The bounds of each cell, inside its quotes and padding. */
  readonly starts: number[] = [];
  readonly ends: number[] = [];
  private readonly bytes: Buffer;

  /** A space as `separator` stands for any run of spaces and tabs. */
  constructor(
    private readonly scanner: Scanner,
    readonly separator: number,
    offset: number,
  ) {
    this.bytes = scanner.bytes;
    this.end = offset;
  }

  next(): boolean {
    const { bytes, separator } = this;
    if (this.end >= bytes.length) return false;
    this.start = this.end;
    this.count = 0;
    this.filled = 0;
    let at = this.start;
    for (;;) {
      at = this.afterPadding(at);
      at = bytes[at] === quote ? this.quotedCell(at) : this.plainCell(at);
      if (separator === space) at = this.afterPadding(at);
      if (at >= bytes.length || isLineEnd(bytes[at])) break;
      if (separator !== space) at++;
    }
    // A CRLF that was converted twice is still one line end.
    if (bytes[at] === carriageReturn && bytes[at + 1] === carriageReturn && bytes[at + 2] === lineFeed) at++;
    this.end = bytes[at] === carriageReturn && bytes[at + 1] === lineFeed ? at + 2 : at + 1;
    return true;
  }

  isQuoted(cell: number): boolean {
    return this.starts[cell] > this.start && this.bytes[this.starts[cell] - 1] === quote;
  }

  text(cell: number): string {
    const text = this.bytes.toString('utf8', this.starts[cell], this.ends[cell]);
    return this.isQuoted(cell) ? text.replaceAll('""', '"') : text;
  }

  get startsWithHash(): boolean {
    return this.bytes[this.start] === hash;
  }

  private isPadding(byte: number): boolean {
    return byte === space || (byte === tab && this.separator !== tab);
  }

  private afterPadding(from: number): number {
    let at = from;
    while (at < this.bytes.length && this.isPadding(this.bytes[at])) at++;
    return at;
  }

  private add(start: number, end: number): void {
    this.starts[this.count] = start;
    this.ends[this.count++] = end;
    if (end > start) this.filled = this.count;
  }

  private plainCell(start: number): number {
    const { bytes, separator } = this;
    let at = start;
    if (separator === space) {
      // Spaces within the brackets of Y[ , 1] do not end it.
      for (let isInside = false; at < bytes.length && !isLineEnd(bytes[at]); at++) {
        if (!isInside && this.isPadding(bytes[at])) break;
        isInside = bytes[at] === openBracket || (isInside && bytes[at] !== closeBracket);
      }
    } else while (at < bytes.length && bytes[at] !== separator && !isLineEnd(bytes[at])) at++;
    let end = at;
    while (end > start && this.isPadding(bytes[end - 1])) end--;
    this.add(start, end);
    return at;
  }

  private quotedCell(start: number): number {
    const { bytes, separator } = this;
    let hasLineEnd = false;
    let end = start + 1;
    for (; end < bytes.length; end++) {
      if (bytes[end] !== quote) hasLineEnd ||= isLineEnd(bytes[end]);
      else if (bytes[end + 1] === quote) end++;
      else break;
    }
    const after = separator === space ? end + 1 : this.afterPadding(end + 1);
    const isLast = after >= bytes.length || isLineEnd(bytes[after]);
    if (end < bytes.length && (isLast || bytes[after] === separator || this.isPadding(bytes[after]))) {
      this.add(start + 1, end);
      return after;
    }
    // In a cell such as "Big" Joe, the quotes are part of the text.
    if (end < bytes.length && !hasLineEnd) return this.plainCell(start);
    throw this.scanner.problem('The quote that opens this cell is never closed.', start);
  }
}
