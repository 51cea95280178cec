// Draws as CSV, a row each, in the form of the R package posterior.
import { rNumber } from './r-number.js';
import { type DrawSource, rowBlocks, valuesPerPiece } from './source.js';

/** A spreadsheet runs a cell that starts with one of these signs as a formula, even inside quotes. */
const formulaStart = /^\s*[=+\-@\uff1d\uff0b\uff0d\uff20]|^[\t\r\n]/;

function textCell(text: string): string {
  const inert = formulaStart.test(text) ? `'${text}` : text;
  return /[",;\s]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

export async function* writeCsv(source: DrawSource): AsyncGenerator<string> {
  const width = source.columns.length;
  const rowsPerPiece = Math.ceil(valuesPerPiece / (width + 2));
  yield `${['.chain', '.iteration', ...source.columns].map(textCell).join(',')}\n`;
  for await (const { chain, from, count, values } of rowBlocks(source)) {
    for (let first = 0; first < count; first += rowsPerPiece) {
      let text = '';
      for (let row = first; row < Math.min(count, first + rowsPerPiece); row++) {
        text += `${chain + 1},${from + row + 1}`;
        for (let column = 0; column < width; column++) text += `,${rNumber(values[column * count + row])}`;
        text += '\n';
      }
      yield text;
    }
  }
}
