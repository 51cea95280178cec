import { tableFromIPC } from 'apache-arrow';
import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { drawFormats } from '../../src/data/draws/formats.js';
import { jsonNumber } from '../../src/data/json-number.js';
import { absent } from '../../src/math/array.js';
import { runR } from './support.js';

function sourceOf(columns: string[], chainLengths: number[], drawn: (chain, column, draw) => number) {
  const source = {
    ...{ columns, chainLengths, warmup: 100, thin: 5, valuesRead: 0 },
    read(chain, names, from, count) {
      source.valuesRead += names.length * count;
      const values = new Float64Array(names.length * count);
      for (const [place, name] of names.entries()) {
        const column = columns.indexOf(name);
        for (let draw = 0; draw < count; draw++) values[place * count + draw] = drawn(chain, column, from + draw);
      }
      return values;
    },
  };
  return source;
}

async function written(format: string, source) {
  const pieces = [];
  for await (const piece of drawFormats[format].write(source)) pieces.push(Buffer.from(piece));
  return Buffer.concat(pieces);
}

const special = [absent, Infinity, -Infinity, Number.NaN];
const odd = sourceOf(['mu', 'x[1,2]'], [4, 0, 1], (chain, column, draw) => (column ? special[draw] : chain + draw / 4));

test('JSON has no number that is not finite', async () => {
  expect(JSON.parse(String(await written('json', odd))).chains).toEqual([
    { mu: [0, 0.25, 0.5, 0.75], 'x[1,2]': [null, 'Infinity', '-Infinity', 'NaN'] },
    { mu: [], 'x[1,2]': [] },
    { mu: [2], 'x[1,2]': [null] },
  ]);
  expect([undefined, null, 0].map(jsonNumber)).toEqual([null, null, 0]);
  expect(
    String(
      await written(
        'json',
        sourceOf([], [2], () => 0),
      ),
    ),
  ).toBe('{"chains":[{}]}');
});

test('CSV spells them as R does', async () => {
  const rows = [
    '.chain,.iteration,mu,"x[1,2]"',
    '1,1,0,NA',
    '1,2,0.25,Inf',
    '1,3,0.5,-Inf',
    '1,4,0.75,NaN',
    '3,1,2,NA',
  ];
  expect(String(await written('csv', odd))).toBe(`${rows.join('\n')}\n`);
});

test('Arrow tells absent from NaN', async () => {
  const table = tableFromIPC(await written('arrow', odd));
  expect([...table.getChild('x[1,2]')]).toEqual([null, Infinity, -Infinity, Number.NaN, null]);
  expect([...table.getChild('.chain')]).toEqual([1, 1, 1, 1, 3]);
  expect(
    tableFromIPC(
      await written(
        'arrow',
        sourceOf(['a'], [0], () => 0),
      ),
    ).numCols,
  ).toBe(3);
});

test('no heading of the CSV is a formula in a spreadsheet', async () => {
  const names = ['=1+1', '+a', '-b', '@c', '\t=d', ' =e', 'f;=g', 'h"\n=i'];
  const text = await written(
    'csv',
    sourceOf(names, [0], () => 0),
  );
  expect(parse(text, { delimiter: [',', ';', '\t'] })[0].slice(2)).toEqual(
    names.map((name, at) => (at < 6 ? `'${name}` : name)),
  );
});

test('draws stay in order across reads', async () => {
  const length = 2 ** 20 + 3;
  const source = sourceOf(['a', 'b'], [length], (_, column, draw) => (draw % 7) + column);
  const isRight = (values, column) =>
    values.length === length && values.every((value, draw) => value === (draw % 7) + column);
  const [{ a, b }] = JSON.parse(String(await written('json', source))).chains;
  const table = tableFromIPC(await written('arrow', source));
  const rows = String(await written('csv', source))
    .trimEnd()
    .split('\n')
    .slice(1);
  expect([a, b].every(isRight)).toBe(true);
  expect(['a', 'b'].map((name) => table.getChild(name).toArray()).every(isRight)).toBe(true);
  expect(
    table
      .getChild('.iteration')
      .toArray()
      .every((iteration, row) => iteration === row + 1),
  ).toBe(true);
  expect(rows).toHaveLength(length);
  expect(rows.every((row, draw) => row === `1,${draw + 1},${draw % 7},${(draw % 7) + 1}`)).toBe(true);
});

test.each(Object.keys(drawFormats))('%s reads no further than its reader has come', async (format) => {
  const source = sourceOf(['a', 'b'], [1e8, 1e8], (_, column, draw) => Math.sin(draw + column));
  let size = 0;
  for await (const piece of drawFormats[format].write(source)) {
    size += piece.length;
    if (size > 200_000) break;
  }
  expect(size).toBeGreaterThan(200_000);
  expect(source.valuesRead).toBeLessThanOrEqual(2 ** 21);
});

test.each(Object.keys(drawFormats))('%s passes on a fault of the store', async (format) => {
  const source = { ...odd, read: () => Promise.reject(new Error('gone')) };
  await expect(written(format, source)).rejects.toThrow('gone');
});

test("R's posterior loads the CSV, and coda the CODA files", async (context) => {
  const drawn = (chain, column, draw) => 100 * chain + 10 * column + draw / 8;
  const names = ['mu', 'x[1,2]'];
  const source = sourceOf(names, [3, 3], drawn);
  const files = {
    'draws.csv': await written('csv', source),
    'draws.zip': await written('coda', source),
    'odd.zip': await written('coda', odd),
  };
  const script = `
    draws <- posterior::as_draws_array(posterior::as_draws_df(read.csv("draws.csv", check.names = FALSE)))
    load <- function(zip, chains) {
      unzip(zip)
      lapply(sprintf("CODAchain%d.txt", chains), coda::read.coda, "CODAindex.txt", quiet = TRUE)
    }
    chains <- coda::mcmc.list(load("draws.zip", 1:2))
    reply(list(names = list(posterior::variables(draws), coda::varnames(chains)), times = coda::mcpar(chains[[1]]),
      posterior = aperm(unclass(draws), c(2, 3, 1)), coda = lapply(chains, function(chain) t(unclass(chain))),
      odd = lapply(load("odd.zip", 1:3), function(chain) paste(chain, collapse = " "))))`;
  const expected = [0, 1].map((chain) => [0, 1].map((column) => [0, 1, 2].map((draw) => drawn(chain, column, draw))));
  expect(runR(context, ['posterior', 'coda'], script, files)).toEqual({
    ...{ names: [names, names], times: [105, 115, 5], posterior: expected, coda: expected },
    odd: ['0 0.25 0.5 0.75 NA Inf -Inf NaN', 'NA NA NA NA NA NA NA NA', '2 NA NA NA NA NA NA NA'],
  });
});
