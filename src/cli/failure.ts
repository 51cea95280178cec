// Failures as a terminal shows them, and the exit codes that go with them.
import { Problem } from '../problem/problem.js';
import { type Failure, failureOf, internalError } from '../service/failure.js';
import { printable } from './printable.js';

export const exitCodes = { done: 0, fault: 1, badInput: 2, interrupted: 130 };

/** Characters shown on each side of a fault in a long line. */
const reach = 50;

/** The text of the model, and of each other file by name. */
export interface Sources {
  readonly model: string;
  textOf(file: string): string | undefined;
}

function excerpt(text: string, line: number, column: number | undefined): string {
  const source = text.split(/\r\n|\r|\n/)[line - 1]?.replaceAll('\t', ' ');
  if (source === undefined) return '';
  const start = Math.max(0, (column ?? 1) - 1 - reach);
  const caret = column === undefined ? '' : `  ${' '.repeat(String(line).length)} | ${'^'.padStart(column - start)}\n`;
  return `  ${line} | ${printable(source.slice(start, start + 2 * reach))}\n${caret}`;
}

function describe({ detail, file: given, line, column, node }: Failure, sources: Sources | undefined): string {
  const file = given ?? (line === undefined && node === undefined ? undefined : sources?.model);
  const place = [file, line, column, node && ` node ${node}`].filter((part) => part !== undefined).join(':');
  const text = file && line !== undefined && sources?.textOf(file);
  return `${printable(`${place || 'error'}: ${detail}`)}\n${text ? excerpt(text, line, column) : ''}`;
}

/** Writes the error to standard error, and gives its exit code. */
export function report(error: unknown, sources?: Sources): number {
  const failure = failureOf(error);
  process.stderr.write(describe(failure, sources));
  if (!(error instanceof Problem) && error instanceof Error) process.stderr.write(`${error.stack}\n`);
  return failure.code === internalError ? exitCodes.fault : exitCodes.badInput;
}

const reasons = new Map([
  ['ENOENT', 'there is no such file or folder'],
  ['EISDIR', 'it is a folder'],
  ['ENOTDIR', 'its path leads through a file'],
  ['EEXIST', 'a file has that name'],
  ['EACCES', 'permission is denied'],
  ['ENOSPC', 'the disk is full'],
  ['EADDRINUSE', 'another program has that port. Choose another with --port'],
  ['ECONNREFUSED', 'nothing is listening there'],
]);

/** What the system refuses, such as a missing file or a port in use, is the user's to mend. `action` follows "Cannot". */
export async function attempt<Result>(action: string, body: () => Promise<Result>): Promise<Result> {
  try {
    return await body();
  } catch (error) {
    const { code, message } = ((error as Error).cause ?? error) as NodeJS.ErrnoException;
    if (code === undefined) throw error;
    throw new Problem('system-refusal', `Cannot ${action}: ${reasons.get(code) ?? message}.`);
  }
}
