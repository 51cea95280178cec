import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { TestContext } from 'vitest';
import type { DataSet } from '../../src/data/data-set.js';
import { readDataFile } from '../../src/data/read.js';
import { Problem } from '../../src/problem/problem.js';

function nested(shape: readonly number[], values: unknown[]): unknown {
  if (shape.length === 0) return values[0];
  const size = values.length / shape[0];
  return Array.from({ length: shape[0] }, (_, row) =>
    nested(shape.slice(1), values.slice(row * size, (row + 1) * size)),
  );
}

/** Data as one would write them in JSON, with labels in place of their codes. */
export function plain(data: DataSet) {
  return Object.fromEntries(
    [...data].map(([name, { shape, values, levels }]) => {
      const cells = Array.from(values, (value) => (Number.isNaN(value) ? null : levels ? levels[value - 1] : value));
      return [name, nested(shape, cells)];
    }),
  );
}

export const file = (name: string, content: string | Uint8Array) => readDataFile(name, Buffer.from(content));

export function problemOf(read: () => unknown) {
  try {
    read();
  } catch (error) {
    if (error instanceof Problem) return error.fields;
    throw error;
  }
  throw new Error('The input was accepted.');
}

/** Runs a script among the files and parses the JSON that it prints. Skips the test where R or a package is absent. */
export function runR(context: TestContext, packages: string[], script: string, files: Record<string, Uint8Array> = {}) {
  const needed = ['jsonlite', ...packages];
  const folder = mkdtempSync(join(tmpdir(), 'rivulet-r-'));
  const check = needed.map((name) => `if (!requireNamespace("${name}", quietly = TRUE)) quit(status = 77)`);
  const printer = 'reply <- function(x) cat(jsonlite::toJSON(x, digits = I(17), auto_unbox = TRUE, na = "null"))';
  try {
    for (const [name, bytes] of Object.entries(files)) writeFileSync(join(folder, name), bytes);
    writeFileSync(join(folder, 'script.R'), [...check, printer, script].join('\n'));
    const env = { ...process.env, LC_ALL: 'C.UTF-8' };
    const { error, status, stdout, stderr } = spawnSync('Rscript', ['script.R'], {
      cwd: folder,
      encoding: 'utf8',
      env,
    });
    if (error || status === 77) context.skip(`needs R with ${needed.join(', ')}`);
    if (status !== 0) throw new Error(stderr);
    return JSON.parse(stdout);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
