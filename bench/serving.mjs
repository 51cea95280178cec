// The time to a first draw, and the memory that it takes, as a client of the built server finds them.
import { spawn } from 'node:child_process';
import { on, once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import seedrandom from 'seedrandom';
import WebSocket from 'ws';

const rowsPerGroup = 20;
const model = `model {
  mu ~ dnorm(0, sd = 2)
  sigma ~ dexp(1)
  beta ~ dnorm(0, sd = 2)
  for (j in 1:J) { a[j] ~ dnorm(mu, sd = sigma) }
  for (i in 1:N) { y[i] ~ dbern(ilogit(a[g[i]] + beta * x[i])) }
}`;

/** The rows of a group are scattered, and each seed gives other data, so that nothing can be reused between runs. */
function requestOf(groups, seed, fields) {
  const uniform = seedrandom(String(seed));
  const normal = () => Math.sqrt(-2 * Math.log(1 - uniform())) * Math.cos(2 * Math.PI * uniform());
  const effects = Array.from({ length: groups }, normal);
  const g = Array.from({ length: groups * rowsPerGroup }, (_, row) => (row % groups) + 1);
  const x = g.map(() => Number(normal().toFixed(4)));
  const y = g.map((group, row) => Number(uniform() < 1 / (1 + Math.exp(-effects[group - 1] - 0.5 * x[row]))));
  return Buffer.from(JSON.stringify({ model, data: { J: groups, N: g.length, g, x, y }, seed, ...fields }));
}

async function withServer(body) {
  const home = mkdtempSync(join(tmpdir(), 'rivulet-bench-'));
  const binary = fileURLToPath(new URL('../dist/src/cli/main.js', import.meta.url));
  const flags = ['serve', '--port', '0', '--home', home, '--log-level', 'error'];
  const child = spawn(process.execPath, [binary, ...flags], { stdio: ['ignore', 'pipe', 'inherit'] });
  const exit = once(child, 'exit');
  try {
    const [greeting] = await Promise.race([once(child.stdout, 'data'), exit]);
    const url = /http:\S+/.exec(greeting)?.[0];
    if (url === undefined) throw new Error('The server did not start.');
    return await body(`${url}/v1/runs`, child.pid);
  } finally {
    child.kill('SIGKILL');
    await exit;
    rmSync(home, { recursive: true });
  }
}

/** From the first byte of the POST to the first draw on the WebSocket. The run is left going. */
async function firstDraw(runs, body) {
  const began = performance.now();
  const reply = await fetch(runs, { method: 'POST', body, headers: { 'content-type': 'application/json' } });
  const { id, detail } = await reply.json();
  if (!reply.ok) throw new Error(detail);
  const socket = new WebSocket(`${runs.replace('http', 'ws')}/${id}/stream`);
  try {
    for await (const [text] of on(socket, 'message', { signal: AbortSignal.timeout(120_000) })) {
      const milliseconds = performance.now() - began;
      const { type, error } = JSON.parse(text);
      if (type === 'draws') return { run: `${runs}/${id}`, milliseconds };
      if (type === 'end') throw new Error(`The run ended with no draws. ${error?.detail}`);
    }
  } finally {
    socket.terminate();
  }
}

/** `VmRSS` is the resident memory now, and `VmHWM` the most that there has been. Linux only. */
function megabytes(pid, field) {
  if (process.platform !== 'linux') return Number.NaN;
  return (new RegExp(`${field}:\\s*(\\d+)`).exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1] * 1024) / 1e6;
}

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** 200 rows with every default: four chains, and 1,000 iterations of warm-up before the first draw. */
async function smallModel(runs) {
  const [unmeasured, times] = [5, []];
  for (let seed = 0; seed < unmeasured + 15; seed++) {
    const { run, milliseconds } = await firstDraw(runs, requestOf(10, seed));
    times.push(milliseconds);
    await fetch(`${run}?wait=60`);
    // The stream may have left a summary under way.
    await fetch(`${run}/summary`);
  }
  return median(times.slice(unmeasured));
}

/** On a fresh server, with four chains and the default monitors, but no warm-up. The peak is up to the first draw. */
async function millionRows(runs, pid) {
  const body = requestOf(1e6 / rowsPerGroup, 1, { warmup: 0 });
  await sleep(300);
  const idle = megabytes(pid, 'VmRSS');
  const { milliseconds } = await firstDraw(runs, body);
  return { seconds: milliseconds / 1000, megabytes: megabytes(pid, 'VmHWM') - idle };
}

/** Each figure is a median: of 15 runs of the small model, and of 3 servers for the million rows. */
export async function measureServing() {
  const large = [];
  for (let repeat = 0; repeat < 3; repeat++) large.push(await withServer(millionRows));
  return {
    smallFirstDrawMilliseconds: await withServer(smallModel),
    millionRowsFirstDrawSeconds: median(large.map((figures) => figures.seconds)),
    millionRowsMegabytes: median(large.map((figures) => figures.megabytes)),
  };
}
