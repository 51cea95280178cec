// The file that `--out` names. It is checked before the run, so that a mistake in it loses no draws.
import { constants, createWriteStream } from 'node:fs';
import { access, stat } from 'node:fs/promises';
import { dirname, extname } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { type DrawFormatName, drawFormats } from '../data/draws/formats.js';
import { Problem } from '../problem/problem.js';
import { attempt } from './failure.js';

export interface Output {
  readonly format: DrawFormatName;
  write(pieces: AsyncIterable<Uint8Array>): Promise<void>;
}

function formatOf(file: string): DrawFormatName {
  const names = Object.keys(drawFormats) as DrawFormatName[];
  const endingOf = (name: DrawFormatName): string => `.${drawFormats[name].extension}`;
  const format = names.find((name) => endingOf(name) === extname(file).toLowerCase());
  if (format !== undefined) return format;
  throw new Problem('invalid-field', `--out is ${file}, and must end in one of ${names.map(endingOf).join(', ')}.`);
}

export async function outputTo(file: string, inputs: readonly string[]): Promise<Output> {
  const format = formatOf(file);
  const existing = await stat(file).catch(() => undefined);
  if (existing?.isDirectory()) throw new Problem('invalid-field', `--out is ${file}, which is a folder.`);
  for (const { dev, ino } of await Promise.all(inputs.map((input) => stat(input)))) {
    if (dev !== existing?.dev || ino !== existing.ino) continue;
    throw new Problem('invalid-field', `--out is ${file}, which is also an input, and would be overwritten.`);
  }
  await attempt(`write ${file}`, () => access(existing ? file : `${dirname(file)}/`, constants.W_OK));
  return { format, write: (pieces) => attempt(`write ${file}`, () => pipeline(pieces, createWriteStream(file))) };
}
