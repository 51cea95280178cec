// Finds a table's separator and its header, below any title, from the first rows.
import { Problem } from '../../problem/problem.js';
import { comma, semicolon, space, tab } from '../text/ascii.js';
import { quoted, type Scanner } from '../text/scanner.js';
import { noSeparator, Rows } from './rows.js';

/** How a rectangular table of WinBUGS starts: x[] or Y[,1]. */
export const rectangularHeader = /^[a-z][\w.]*\[[ \t]*(,[ \t\d]+)*\](\s|$)/i;

const separators = [tab, semicolon, comma, '|'.charCodeAt(0), space];
const [sampledRows, sampledBytes] = [200, 2 ** 18];

interface Line {
  readonly cells: readonly string[];
  readonly start: number;
  readonly end: number;
  readonly startsQuoted: boolean;
  isAboveGap: boolean;
}

export interface Layout {
  readonly separator: number;
  /** '' for a column without a name. */
  readonly names: readonly string[];
  readonly headerStart: number;
  readonly bodyStart: number;
  /** Whether it is WinBUGS's, and so stops at END. */
  readonly isRectangular: boolean;
}

const isNumber = (cell: string): boolean => /^[-+]?[.,]?\d[\d.,]*(e[-+]?\d+)?$/i.test(cell);
const isValue = (cell: string): boolean => cell === '' || cell === 'NA' || isNumber(cell);

/** The first rows that are neither empty nor comments. */
function sample(scanner: Scanner, separator: number, limit: number): Line[] {
  const rows = new Rows(scanner, separator, scanner.at);
  const lines: Line[] = [];
  try {
    while (lines.length < limit && (lines.length < 4 || rows.end < lines[0].start + sampledBytes) && rows.next()) {
      if (rows.filled === 0 && lines.length > 0) lines[lines.length - 1].isAboveGap = true;
      // A column may be named #.
      const isComment = rows.startsWithHash && (rows.text(0) !== '#' || separator === space || rows.filled === 1);
      if (rows.filled === 0 || isComment) continue;
      const cells = Array.from({ length: rows.count }, (_, cell) => rows.text(cell).trim());
      lines.push({ cells, start: rows.start, end: rows.end, startsQuoted: rows.isQuoted(0), isAboveGap: false });
    }
  } catch (error) {
    // Quotes may be unbalanced only because this is the wrong separator. If not, the fault is met again later.
    if (!(error instanceof Problem) || (separator === noSeparator && lines.length === 0)) throw error;
  }
  return lines;
}

function commonWidth(lines: readonly Line[]): number {
  const tally = new Map<number, number>();
  for (const { cells } of lines) tally.set(cells.length, (tally.get(cells.length) ?? 0) + 1);
  return [...tally].reduce((best, next) => (next[1] > best[1] ? next : best), [0, 0])[0];
}

interface Guess {
  readonly separator: number;
  readonly header: Line;
  readonly names: readonly string[];
  /** How many rows bear it out. */
  readonly support: number;
}

function guess(scanner: Scanner, separator: number): Guess | undefined {
  const lines = sample(scanner, separator, sampledRows);
  const lower = lines.slice(lines.length >> 1);
  const width = commonWidth(lower);
  const body = lower.filter(({ cells }) => cells.length === width);
  if (separator !== noSeparator && width < 2) return undefined;
  if (separator === space && !body.some(({ cells }) => cells.some(isNumber))) return undefined;
  const needsName = Array.from({ length: width }, (_, column) => body.some(({ cells }) => cells[column] !== ''));
  // R's write.table() puts no name, and no separator, above the quoted names of the rows.
  const namesIn = ({ cells, startsQuoted }: Line): readonly string[] =>
    cells.length === width - 1 && startsQuoted && needsName[width - 1] && body.every((line) => line.startsQuoted)
      ? ['', ...cells]
      : cells;
  const isHeader = (line: Line | undefined): boolean => {
    const names = line ? namesIn(line) : [];
    if (names.every(isValue) || (width > 1 && names.length < 2)) return false;
    return needsName.every((isNeeded, column) => !isNeeded || column === 0 || Boolean(names[column]));
  };
  const isTitle = (index: number): boolean =>
    lines[index].isAboveGap && isHeader(lines[index + 1]) && !lines[index + 1].cells.some(isNumber);
  let index = lines.findIndex((line, at) => isHeader(line) && !isTitle(at));
  // Rows of values above it mean that this is no header. The first wide row is, and its faults get their messages.
  const firstWide = lines.findIndex(({ cells }) => cells.filter(Boolean).length >= Math.min(2, width));
  const isLate = (line: Line): boolean => line.cells.some(isNumber);
  if (index < 0 || (index > firstWide && isLate(lines[index]) && !isYears(lines[index]))) index = firstWide;
  if (index < 0 || (index > 0 && lines[index].cells.every(isValue))) return undefined;
  const support = lines.slice(index + 1).filter(({ cells }) => cells.length === width).length;
  const names = namesIn(lines[index]);
  if (separator === space && names.length !== width) return undefined;
  return { separator, header: lines[index], names, support };
}

/** A header such as site, 2001, 2002. */
function isYears({ cells }: Line): boolean {
  const numbers = cells.filter(isNumber).map(Number);
  return numbers.length > 1 && numbers.every((year, at) => year === numbers[0] + at);
}

function candidates(scanner: Scanner): number[] {
  const declared = /^"?sep=([\t;,|])"?[\t;,|]*(?=[\r\n])/i.exec(scanner.ahead());
  if (!declared) return separators;
  scanner.at += declared[0].length;
  return [declared[1].charCodeAt(0)];
}

export function findLayout(scanner: Scanner): Layout {
  if (rectangularHeader.test(scanner.ahead())) {
    const [{ cells, start, end }] = sample(scanner, space, 1);
    return { separator: space, names: cells, headerStart: start, bodyStart: end, isRectangular: true };
  }
  const guesses = candidates(scanner).flatMap((separator) => guess(scanner, separator) ?? []);
  const best = guesses.sort((left, right) => right.support - left.support)[0] ?? guess(scanner, noSeparator);
  if (!best) throw scanner.problem('The table has no header. Put a row of column names above the values.');
  const { separator, header, names } = best;
  if (names.every(isValue)) {
    const detail = `The table starts with values, ${quoted(names.join(' '))}. Put a row of column names above them.`;
    throw scanner.problem(detail, header.start);
  }
  return { separator, names, headerStart: header.start, bodyStart: header.end, isRectangular: false };
}
