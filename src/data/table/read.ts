// CSV, TSV and other tables. A first pass checks and counts the rows, and a second fills arrays of that size.
import type { DataArray } from '../data-set.js';
import { isDigit, zero } from '../text/ascii.js';
import { readDecimal } from '../text/decimal.js';
import { quoted, type Scanner } from '../text/scanner.js';
import { Cells } from '../values/cells.js';
import { settle } from '../values/settle.js';
import type { DecimalMark } from '../values/spelling.js';
import { define } from '../values/variables.js';
import { visitRows } from './body.js';
import { DecimalMarks } from './decimal-marks.js';
import { findLayout, type Layout } from './layout.js';
import { type Column, variablesOf } from './names.js';
import type { Rows } from './rows.js';

interface TableColumn extends Column {
  readonly place: number;
  readonly mark: DecimalMark;
}

const totalLabel = /^(grand total|totals?|sum|mean|average|summe|gesamt):?$/i;

function addCell(scanner: Scanner, rows: Rows, { cells, place, mark }: TableColumn): void {
  const { bytes } = scanner;
  const start = rows.starts[place];
  if (place >= rows.count || start === rows.ends[place]) {
    cells.addNumber(Number.NaN);
    return;
  }
  scanner.at = start;
  // A code such as 007 keeps its text, in case the column turns out to hold labels.
  const value = bytes[start] === zero && isDigit(bytes[start + 1]) ? 0 : readDecimal(scanner, mark.charCodeAt(0));
  if (scanner.at === rows.ends[place]) cells.addNumber(value);
  else cells.addText(rows.text(place), start);
}

/** The first pass. Columns without a name are left out unless they hold values, which only the first may. */
function survey(scanner: Scanner, layout: Layout): TableColumn[] {
  const { names, headerStart } = layout;
  const marks = new DecimalMarks(scanner, names);
  let [rowCount, hasRowNames] = [0, false];
  visitRows(scanner, layout, (rows) => {
    rowCount++;
    marks.inspect(rows);
    for (let place = 0; place < rows.filled; place++) {
      if (names[place] !== '' || rows.starts[place] === rows.ends[place]) continue;
      if (place === 0) hasRowNames = true;
      else {
        const detail = `Column ${place + 1} holds ${quoted(rows.text(place))}, but has no name in the header.`;
        throw scanner.problem(detail, rows.starts[place]);
      }
    }
  });
  if (rowCount === 0) {
    const detail = `The text was read as a table, and has no rows below the header ${quoted(names.join(' '))}.`;
    throw scanner.problem(detail, headerStart);
  }
  return marks.settle(layout.separator).flatMap((mark, place) => {
    const isUsed = names[place] !== '' || (place === 0 && hasRowNames);
    return isUsed ? [{ heading: names[place], place, mark, cells: new Cells(rowCount) }] : [];
  });
}

function refuseTotals(scanner: Scanner, columns: readonly TableColumn[]): void {
  for (const { cells } of columns) {
    const last = cells.texts.at(-1);
    if (!last || last.index < Math.max(2, cells.length - 1) || !totalLabel.test(last.text)) continue;
    const detail = `The last row, ${quoted(last.text)}, seems to sum up the others.`;
    throw scanner.problem(`${detail} Delete it, or rename it if it is data.`, last.offset, 'ambiguous-data');
  }
}

/** R and pandas write the numbers of the rows as a first column without a name. */
function isRowNumbers({ heading, cells }: TableColumn): boolean {
  return heading === '' && cells.values().every((value) => Number.isInteger(value));
}

/** Reads from the scanner's place to the end of the table, and adds its columns to `variables`. */
export function readTable(scanner: Scanner, variables: Map<string, DataArray>): void {
  const layout = findLayout(scanner);
  const columns = survey(scanner, layout);
  const end = visitRows(scanner, layout, (rows) => {
    for (const column of columns) addCell(scanner, rows, column);
  });
  refuseTotals(scanner, columns);
  scanner.locating(layout.headerStart, undefined, () => {
    for (const { name, shape, cells, first } of variablesOf(columns.filter((column) => !isRowNumbers(column)))) {
      const read = (): void => define(variables, name, settle(name, shape, cells, { scanner, mark: first.mark }));
      scanner.locating(layout.headerStart, name, read);
    }
  });
  scanner.at = end;
}
