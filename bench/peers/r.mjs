// Runs the peers that are reached through R.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { cache } from './cache.mjs';

/** Why the peer cannot run, if so. */
export function absenceOf(rPackage) {
  const { status } = spawnSync('Rscript', ['-e', `library(jsonlite); library(${rPackage})`]);
  if (status === 0) return undefined;
  return `R with ${rPackage} and jsonlite is absent. On Debian: \`apt-get install r-cran-${rPackage} r-cran-jsonlite\`.`;
}

/** Calls a function of a script in this folder with the fields of `request`. `draws` comes back as arrays by name. */
export function callR(script, name, request) {
  const folder = mkdtempSync(join(tmpdir(), 'rivulet-bench-'));
  try {
    writeFileSync(join(folder, 'request.json'), JSON.stringify({ ...request, cache }));
    execFileSync('Rscript', ['call.R', script, name, folder], {
      cwd: fileURLToPath(new URL('.', import.meta.url)),
      // Idle BLAS threads spin, which would count against the peer.
      env: { ...process.env, OMP_NUM_THREADS: '1', OPENBLAS_NUM_THREADS: '1' },
      stdio: ['ignore', 2, 2],
    });
    const { columns, ...reply } = JSON.parse(readFileSync(join(folder, 'reply.json'), 'utf8'));
    if (!existsSync(join(folder, 'draws'))) return reply;
    const values = new Float64Array(new Uint8Array(readFileSync(join(folder, 'draws'))).buffer);
    const count = values.length / columns.length;
    const draws = columns.map((column, place) => [column, values.subarray(place * count, (place + 1) * count)]);
    return { ...reply, draws: Object.fromEntries(draws) };
  } finally {
    rmSync(folder, { recursive: true });
  }
}
