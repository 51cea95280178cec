// The formats in which draws leave, by name.
import { writeArrow } from './arrow.js';
import { writeCoda } from './coda.js';
import { writeCsv } from './csv.js';
import { writeJson } from './json.js';
import type { DrawSource } from './source.js';

export interface DrawFormat {
  readonly contentType: string;
  /** Without the dot. */
  readonly extension: string;
  /** Reads from the source only as fast as the pieces are taken. */
  write(source: DrawSource): AsyncIterable<string | Uint8Array>;
}

export type DrawFormatName = 'json' | 'csv' | 'coda' | 'arrow';

export const drawFormats: Readonly<Record<DrawFormatName, DrawFormat>> = {
  json: { contentType: 'application/json; charset=utf-8', extension: 'json', write: writeJson },
  csv: { contentType: 'text/csv; charset=utf-8', extension: 'csv', write: writeCsv },
  coda: { contentType: 'application/zip', extension: 'zip', write: writeCoda },
  arrow: { contentType: 'application/vnd.apache.arrow.file', extension: 'arrow', write: writeArrow },
};
