// Draws as JSON: for each chain, an array by element.
import { jsonNumber } from '../json-number.js';
import { columnPieces, type DrawSource } from './source.js';

export async function* writeJson(source: DrawSource): AsyncGenerator<string> {
  const keys = source.columns.map((name) => `${JSON.stringify(name)}:[`);
  yield '{"chains":[';
  for (const [chain, length] of source.chainLengths.entries()) {
    yield chain === 0 ? '{' : ',{';
    if (length === 0) yield keys.join('],');
    for await (const { column, from, values } of columnPieces(source, chain)) {
      const opening = column === 0 ? keys[0] : `],${keys[column]}`;
      yield (from === 0 ? opening : ',') + JSON.stringify(Array.from(values, jsonNumber)).slice(1, -1);
    }
    yield keys.length === 0 ? '}' : ']}';
  }
  yield ']}';
}
