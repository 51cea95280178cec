// Figures as Markdown.
import { availableParallelism, cpus, type } from 'node:os';

export const figure = (value) => value.toLocaleString('en-US', { maximumSignificantDigits: 3 });
export const times = (ratio) => `${figure(ratio)}×`;

/** Each row is an object by column heading. A number is rounded, and a missing cell is a dash. */
export function table(rows) {
  const headings = [...new Set(rows.flatMap(Object.keys))];
  const cell = (value) => (typeof value === 'number' ? figure(value) : (value ?? '-'));
  const rules = headings.map((_, column) => (column === 0 ? '---' : '---:'));
  const lines = [headings, rules, ...rows.map((row) => headings.map((heading) => cell(row[heading])))];
  return lines.map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

export function hardware() {
  return `${cpus()[0].model.trim()}, ${availableParallelism()} cores, ${type()}, Node ${process.versions.node}`;
}

/** On standard error, so that standard output holds only Markdown. */
export function progress(text) {
  console.error(`… ${text}`);
}
