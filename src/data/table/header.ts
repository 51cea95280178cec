// Tells a table's header from the titles above it and the values below it.
import { space } from '../text/ascii.js';
import { noSeparator } from './rows.js';

/** A row that is neither empty nor a comment. */
export interface Line {
  readonly cells: readonly string[];
  readonly start: number;
  readonly end: number;
  readonly startsQuoted: boolean;
  isAboveGap: boolean;
}

export interface Header {
  readonly separator: number;
  readonly line: Line;
  readonly names: readonly string[];
  /** The rows below it that are of the table's width, less the rows that are not. */
  readonly support: number;
}

const isNumber = (cell: string): boolean => /^[-+]?[.,]?\d[\d.,]*(e[-+]?\d+)?$/i.test(cell);
const hasValue = ({ cells }: Line): boolean => cells.some((cell) => cell === 'NA' || isNumber(cell));

/** Whole numbers may be names, as in site, 2001, 2002, if some name is a word. */
export function isRowOfValues(cells: readonly string[]): boolean {
  const isValue = (cell: string): boolean => cell === '' || cell === 'NA' || isNumber(cell);
  return cells.every(isValue) || cells.some((cell) => isNumber(cell) && /\D/.test(cell));
}

function hasMeasurement({ cells }: Line): boolean {
  const numbers = cells.filter(isNumber);
  return numbers.length === 1 || numbers.some((cell) => !/^(1[89]|20)\d\d$/.test(cell));
}

/** The commonest width in the lower half of the lines, which is clear of titles. */
function widthOf(lines: readonly Line[], separator: number): number {
  const tally = new Map<number, number>();
  for (const { cells } of lines.slice(lines.length >> 1)) tally.set(cells.length, (tally.get(cells.length) ?? 0) + 1);
  const [commonest] = [...tally].reduce((best, next) => (next[1] > best[1] ? next : best), [0, 0]);
  if (commonest !== 1 || separator === space) return commonest;
  // Many short rows do not make a single column of a table whose first two rows agree.
  return lines[0].cells.length === lines[1]?.cells.length ? lines[0].cells.length : 1;
}

/** One header, or none if the lines were not cut at the table's separator. */
export function findHeader(lines: readonly Line[], separator: number): Header[] {
  const width = widthOf(lines, separator);
  const fits = ({ cells }: Line): boolean => cells.length === width;
  const body = lines.slice(lines.length >> 1).filter(fits);
  const hasValues = lines.filter(fits).some(hasValue);
  if (separator !== noSeparator && width < 2) return [];
  // Spaces stand in any prose, so they count as separators only between values.
  if (separator === space && !body.every(hasValue)) return [];
  const isUsed = Array.from({ length: width }, (_, column) => body.some(({ cells }) => cells[column] !== ''));
  // R's write.table() puts no name, and no separator, above the quoted names of the rows.
  const hasRowNames = isUsed[width - 1] && body.every(({ startsQuoted }) => startsQuoted);
  const namesIn = ({ cells, startsQuoted }: Line): readonly string[] =>
    hasRowNames && startsQuoted && cells.length === width - 1 ? ['', ...cells] : cells;
  const namesAll = (line: Line): boolean => {
    const names = namesIn(line);
    if (isRowOfValues(names) || names.length < Math.min(2, width)) return false;
    return isUsed.every((used, column) => !used || column === 0 || Boolean(names[column]));
  };
  const isTitle = ({ isAboveGap }: Line, next: Line | undefined): boolean =>
    hasValues && isAboveGap && next !== undefined && namesAll(next) && !hasValue(next);

  let index = lines.findIndex((line, at) => namesAll(line) && !isTitle(line, lines[at + 1]));
  const firstWide = lines.findIndex(({ cells }) => cells.filter(Boolean).length >= Math.min(2, width));
  // A row of data must not pass for the header because the real one has a fault: that fault needs its message.
  if (index < 0 || (index > firstWide && firstWide >= 0 && hasMeasurement(lines[index]))) index = firstWide;
  if (index < 0) return [];
  const [line, names] = [lines[index], namesIn(lines[index])];
  // Such a line is a value of a single column, cut at its decimal comma or before its unit.
  if (index > 0 && (isRowOfValues(names) || (separator === space && hasMeasurement(line)))) return [];
  // Labels that happen to hold the separator, right below the name of their single column.
  const above = lines[index - 1];
  const isWordy = ({ cells }: Line): boolean => cells.filter(isNumber).length <= cells.length / 2;
  const mayBeLabels = !hasValues || (separator === space && body.every(isWordy));
  if (mayBeLabels && width > 1 && above?.cells.length === 1 && !above.isAboveGap) return [];
  if (separator === space && names.length !== width) return [];
  const fitting = lines.slice(index + 1).filter(fits).length;
  return [{ separator, line, names, support: fitting - (lines.length - 1 - fitting) }];
}
