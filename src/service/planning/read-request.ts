// From the bytes of a request to a model's source, its data and a run's fields.
import { randomInt } from 'node:crypto';
import type { z } from 'zod';
import type { DataSet } from '../../data/data-set.js';
import { decodeText } from '../../data/decode.js';
import { combineData, readData, readDataFile } from '../../data/read.js';
import { Problem } from '../../problem/problem.js';
import { problemOf } from '../failure.js';
import { parseJson } from '../parse-json.js';
import type { RunFields, runRequest } from '../schemas/requests.js';
import { collectGarbage } from '../threads/garbage.js';
import { Files, fieldsOf, partsOf } from './form.js';
import type { Upload } from './upload.js';

export interface RunRequest {
  readonly draws: number;
  readonly fields: RunFields;
  readonly inits: readonly DataSet[];
}

/** Takes the memory from under the bytes, which the message that brought them would keep until the task ends. */
function release({ buffer }: Uint8Array): void {
  if (buffer instanceof ArrayBuffer) structuredClone(buffer, { transfer: [buffer] });
}

export async function readBody(upload: Upload): Promise<unknown> {
  if (upload.kind === 'parts') return fieldsOf(upload.parts);
  const { bytes } = upload;
  const size = bytes.byteLength;
  const content = upload.kind === 'json' ? decodeText(bytes) : await partsOf(bytes, upload.contentType);
  release(bytes);
  collectGarbage(size);
  if (typeof content !== 'string') return fieldsOf(content);
  return size === 0 ? {} : parseJson(content, 'body');
}

/** Says which text a problem's line counts in, lest it be taken for a line of the model. */
function readingFrom(file: string, read: () => DataSet): DataSet {
  try {
    return read();
  } catch (error) {
    throw error instanceof Problem ? problemOf({ ...error.fields, file }) : error;
  }
}

function readFiles({ parts }: Files): DataSet[] {
  return parts.map(({ field, file = field, bytes }) => readingFrom(file, () => readDataFile(file, bytes)));
}

export function dataOf(value: unknown): DataSet {
  if (value instanceof Files) return combineData(readFiles(value));
  return value === undefined ? new Map() : readingFrom('data', () => readData(value));
}

function initsOf(value: unknown): DataSet[] {
  if (value instanceof Files) return readFiles(value);
  if (Array.isArray(value)) return value.map((set, chain) => readingFrom(`inits[${chain}]`, () => readData(set)));
  return value === undefined ? [] : [readingFrom('inits', () => readData(value))];
}

export function runOf(request: z.output<typeof runRequest>): RunRequest {
  const { draws, inits: givenInits, seed = randomInt(2 ** 31), ...rest } = request;
  const inits = initsOf(givenInits);
  if (inits.length > 1 && inits.length !== rest.chains) {
    const detail = `There are ${inits.length} sets of inits for ${rest.chains} chains.`;
    throw new Problem('invalid-field', `${detail} Give one for all chains, or set chains to ${inits.length}.`);
  }
  return { draws, fields: { ...rest, seed }, inits };
}
