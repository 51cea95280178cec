// Goes through the rows of values below a header, and refuses those that do not fit it.
import { space } from '../text/ascii.js';
import { quoted, type Scanner } from '../text/scanner.js';
import type { Layout } from './layout.js';
import { Rows } from './rows.js';

function misfit(scanner: Scanner, rows: Rows, width: number): Error {
  const [found, advice] =
    rows.filled > width
      ? [rows.filled, `Put quotes around a cell that holds a "${String.fromCharCode(rows.separator)}".`]
      : [rows.count, 'Write NA for a missing value, or delete the row if it is not data.'];
  const row = `The row that starts with ${quoted(rows.text(0))} has ${found} ${found === 1 ? 'cell' : 'cells'}`;
  return scanner.problem(`${row}, but the header has ${width}. ${advice}`, rows.start);
}

/** Calls `visit` at each row, and gives the offset at which the table ends. */
export function visitRows(scanner: Scanner, layout: Layout, visit: (rows: Rows) => void): number {
  const { names, separator, isRectangular } = layout;
  const rows = new Rows(scanner, separator, layout.bodyStart);
  const named = names.findLastIndex((name) => name !== '') + 1;
  let gap = -1;
  while (rows.next()) {
    const isEmpty = rows.filled === 0;
    // A program writes "" for the missing value of a single column, and the row is then not an empty one.
    if (isEmpty && !(names.length === 1 && rows.isQuoted(0))) {
      if (gap < 0) gap = rows.start;
      continue;
    }
    if (isRectangular && rows.filled === 1 && rows.text(0) === 'END') break;
    // A row that starts with #1 and fits the header is data.
    if (
      rows.startsWithHash &&
      (separator === space ? rows.text(0) === '#' || rows.count !== named : rows.count < named)
    )
      continue;
    if (rows.count < named || rows.filled > names.length) throw misfit(scanner, rows, names.length);
    if (gap >= 0 && named === 1 && !isRectangular) {
      const detail =
        'In a table of one column, an empty row may be a missing value. Write NA there, or delete the row.';
      throw scanner.problem(detail, gap, 'ambiguous-data');
    }
    visit(rows);
  }
  return Math.min(rows.end, scanner.bytes.length);
}
