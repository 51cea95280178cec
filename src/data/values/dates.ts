// Dates as a spreadsheet rewrites them. Their codes have to follow time, as those of 2024-01-31 do, not the alphabet.
import { Problem } from '../../problem/problem.js';
import { quoted } from '../text/scanner.js';

const months = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'];
const time = '(?<time> \\d\\d?:\\d\\d(?::\\d\\d)?)?';
const [day, month, year] = ['(?<day>\\d\\d?)', '(?<month>\\d\\d?)', '(?<year>\\d{4})'];
const monthName = '(?<month>[a-z]{3})[a-z]{0,6}\\.?';

const forms = [
  `${year}[-/.]${month}[-/.]${day}`,
  `${day}\\.${month}\\.${year}`,
  `${day}[-/]${month}[-/]${year}`,
  `${month}[-/]${day}[-/]${year}`,
  `${day}[- ]${monthName}[- ]${year}`,
  `${monthName} ${day},? ${year}`,
].map((form) => new RegExp(`^${form}${time}$`, 'i'));

const shortYear = /^\d\d?(\/\d\d?\/|\.\d\d\.|-[a-z]{3}-)\d\d$/i;

function isoDate(text: string, form: RegExp): string | undefined {
  const parts = form.exec(text)?.groups;
  if (!parts) return undefined;
  const monthNumber = Number(parts.month) || months.indexOf(parts.month.toLowerCase()) + 1;
  if (monthNumber < 1 || monthNumber > 12 || Number(parts.day) > 31) return undefined;
  const clock = parts.time?.replace(/^ (\d):/, ' 0$1:') ?? '';
  return `${parts.year}-${String(monthNumber).padStart(2, '0')}-${parts.day.padStart(2, '0')}${clock}`;
}

/** The labels as year-month-day if all are dates, and otherwise as they are. */
export function withIsoDates(name: string, labels: readonly string[]): readonly string[] {
  const [first, second] = forms
    .filter((form) => labels.every((label) => isoDate(label, form)))
    .map((form) => labels.map((label) => isoDate(label, form) as string));
  const doubt = (label: string, cause: string): Problem =>
    new Problem(
      'ambiguous-data',
      `The dates of ${name}, such as ${quoted(label)}, ${cause}. Write them as 2024-01-31.`,
    );
  const differing = second ? first.findIndex((date, index) => date !== second[index]) : -1;
  if (differing >= 0) throw doubt(labels[differing], 'may have the day or the month first');
  if (labels.every((label) => shortYear.test(label))) throw doubt(labels[0], 'do not show which part is the year');
  return first ?? labels;
}
