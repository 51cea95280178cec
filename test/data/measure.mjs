// The figures of docs/data.md and docs/diagnostics.md. From the root, after a build: node test/data/measure.mjs
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import seedrandom from 'seedrandom';
import { readDataFile } from '../../dist/src/data/read.js';
import { summariseQuantity } from '../../dist/src/diagnostics/summary.js';

const uniform = seedrandom.xor128('measure');

function processorMilliseconds(work) {
  const before = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000;
}

function measureFile(path) {
  const bytes = readFileSync(path);
  const before = process.resourceUsage().maxRSS;
  const time = processorMilliseconds(() => readDataFile(path, bytes));
  console.log(`${time.toFixed(0)} ms, ${(((process.resourceUsage().maxRSS - before) * 1024) / 1e6).toFixed(0)} MB`);
}

const texts = {
  'columns.json': (x, y, group) => JSON.stringify({ x, y, group }),
  'matrix.json': (x, y, group) => JSON.stringify({ rows: x.map((value, row) => [value, y[row], group[row]]) }),
  'dump.R': (x, y, group) => `x <- c(${x})\ny <- c(${y})\ngroup <- c(${group})\n`,
  'numbers.csv': (x, y, group) => `x,y,group\n${x.map((value, row) => `${value},${y[row]},${group[row]}\n`).join('')}`,
  'labels.csv': (x, y, group) =>
    texts['numbers.csv'](
      x,
      y,
      group.map((code) => `site${code}`),
    ),
  'distinct.csv': (x, y) =>
    texts['numbers.csv'](
      x,
      y,
      x.map((value) => `id${value.toString(36)}`),
    ),
  'tree.nwk': (x) =>
    `${'('.repeat(x.length / 2)}a${x
      .slice(x.length / 2)
      .map((value, tip) => `:1,t${tip}:${value})`)
      .join('')};`,
};

/** Each file is read in a process of its own, so that the peak of memory is the reader's and the code is cold. */
function measureReaders(folder) {
  for (const length of [100_000, 1_000_000]) {
    const x = Array.from({ length }, () => uniform.double());
    const columns = [x, x.map((value) => Number(value < 0.5)), x.map((_, row) => Math.floor(row / 20) + 1)];
    for (const [name, textOf] of Object.entries(texts)) {
      writeFileSync(join(folder, name), textOf(...columns));
      // A child that is forked from this process would start with this one's peak of memory. The shell's does not.
      const command = ['-c', '"$@"; true', 'sh', process.execPath, process.argv[1], join(folder, name)];
      process.stdout.write(`${length} rows, ${name}: ${execFileSync('sh', command)}`);
    }
  }
}

function measureSummaries() {
  for (const length of [1000, 100_000]) {
    for (const correlation of [0, 0.9, 0.999]) {
      const chains = [0, 1, 2, 3].map(() => new Float64Array(length));
      for (const chain of chains) {
        for (let draw = 1; draw < length; draw++) chain[draw] = correlation * chain[draw - 1] + uniform() - 0.5;
      }
      const repeats = 1e6 / length;
      const work = () => Array.from({ length: repeats }, () => summariseQuantity(chains));
      work();
      console.log(`4 x ${length} at ${correlation}: ${(processorMilliseconds(work) / repeats).toFixed(2)} ms`);
    }
  }
}

if (process.argv[2]) measureFile(process.argv[2]);
else {
  const folder = mkdtempSync(join(tmpdir(), 'rivulet-measure-'));
  try {
    measureReaders(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
  measureSummaries();
}
