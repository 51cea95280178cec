// What a piece of text stands for: a number as people and spreadsheets write it, a missing value, or a label.
import { cleanText } from '../../language/clean-text.js';
import { Problem } from '../../problem/problem.js';
import { quoted } from '../text/scanner.js';

export type DecimalMark = '.' | ',';

const missing = new Set(['', '.', 'NA', 'N/A', 'n/a', '#N/A', '<NA>', 'NaN', 'nan', 'NULL', 'null']);
const printable = /^[ -~]*$/;

/** One spelling for texts that look the same, so that they make one level. */
export function tidy(text: string): string {
  if (printable.test(text)) return text.trim();
  if (text.includes('\ufffd')) {
    const detail = `The text ${quoted(text)} has bytes that are neither UTF-8 nor Windows-1252 throughout.`;
    throw new Problem('bad-encoding', `${detail} Save the file as UTF-8.`);
  }
  return text
    .replace(/[\0\u200b\u200e\u200f\u2060\ufeff]/g, '')
    .replace(/[\u00a0\u2007\u2009\u202f]/g, ' ')
    .replace(/\r\n?/g, '\n')
    .normalize('NFC')
    .trim();
}

function numberPattern(mark: DecimalMark, group: DecimalMark): RegExp {
  const whole = `(?:\\d+|[1-9]\\d{0,2}(?:[${group} '’]\\d{3})+)`;
  return new RegExp(`^[-+]?(?:${whole}(?:[${mark}]\\d*)?|[${mark}]\\d+)(?:e[-+]?\\d+)?$`, 'i');
}

const patterns = { '.': numberPattern('.', ','), ',': numberPattern(',', '.') };
const groupMarks = { '.': /[, '’]/g, ',': /[. '’]/g };
const longestNumber = 400;

/** The number that tidy text spells: NaN if it stands for a missing value, and undefined if it is a label. */
export function numberIn(text: string, mark: DecimalMark, mayGroup: boolean): number | undefined {
  if (missing.has(text)) return Number.NaN;
  if (text.length > longestNumber) return undefined;
  const plain = printable.test(text) ? text : cleanText(text);
  if (patterns[mark].test(plain)) {
    const digits = plain.replace(groupMarks[mark], '');
    return mayGroup || digits === plain ? Number(digits.replace(',', '.')) : undefined;
  }
  if (/^[-+]?(Inf|inf|Infinity|∞)$/.test(plain)) return plain.startsWith('-') ? -Infinity : Infinity;
  return /^(true|false)$/i.test(plain) ? Number(plain.length === 'true'.length) : undefined;
}

const amount = /^[-+<>≤≥=~($€£¥ ]{0,4}[.,]?\d[\d.,' ]{0,30}(?:[-%$€£)]{1,2}| [\p{L}°/²³]{1,6})?$/u;

/** Whether a label is a number in some dress, such as 12%, <0.5, (3.2) or 5 kg, of which a code would make nonsense. */
export function isAmount(label: string): boolean {
  return amount.test(label) && !/^\d+(\.\d+){2,}$/.test(label);
}
