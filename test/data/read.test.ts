import fc from 'fast-check';
import { expect, test } from 'vitest';
import { combineData, readData, readInitsFile, readJsonRequest } from '../../src/data/read.js';
import { sizeOf } from '../../src/math/array.js';
import { Problem } from '../../src/problem/problem.js';
import { file, plain, problemOf } from './support.js';

test('files combine, and may repeat a name only with the same values', () => {
  const first = file('a.R', 'N <- 2; y <- c(1, NA)');
  const combined = combineData([first, file('b.json', '{"N": [2], "y": [1, null], "z": 3}')]);
  expect(plain(combined)).toEqual({ N: 2, y: [1, null], z: 3 });
  expect(problemOf(() => combineData([first, file('b.csv', 'y\n1\n2')]))).toMatchObject({ variable: 'y' });
});

test('an empty file is a fault, but empty text and a file of comments are no data', () => {
  expect(problemOf(() => file('a.csv', '\ufeff\r\n')).detail).toMatch(/empty/);
  expect([readData('').size, file('a.R', '# none').size]).toEqual([0, 0]);
  for (const value of [null, 5, [1]]) expect(problemOf(() => readData(value)).code).toBe('bad-data');
});

const number = fc.oneof(
  fc.integer({ min: -999, max: 999 }),
  fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0),
  fc.integer({ min: -1e6, max: 1e6 }).map((value) => value / 100),
);
const label = fc.constantFrom('Bern', 'a b', 'x,y', 'p;q', 'say "no"', 'Zürich', 'plot 7', 'two\nlines', 'a|b');
const saved = fc.record({
  lineEnd: fc.constantFrom('\n', '\r\n', '\r'),
  encoding: fc.constantFrom('utf8', 'utf16le', 'latin1'),
});
const save = (text: string, { lineEnd, encoding }) =>
  Buffer.from((encoding === 'latin1' ? '' : '\ufeff') + text.replaceAll('\n', lineEnd), encoding);

test('any table, saved in any way, reads back as it was', () => {
  const columns = fc.integer({ min: 1, max: 8 }).chain((rows) => {
    const column = (cell) => fc.array(fc.option(cell, { freq: 8 }), { minLength: rows, maxLength: rows });
    return fc.array(fc.oneof(column(number), column(label)), { minLength: 1, maxLength: 4 });
  });
  const style = fc.record({
    separator: fc.constantFrom(',', ';', '\t'),
    mark: fc.constantFrom('.', ','),
    quotesAll: fc.boolean(),
    title: fc.constantFrom('', '# note, one; two\n', 'Field data\n\n'),
  });
  const property = fc.property(columns, style, saved, (values, { separator, mark, quotesAll, title }, how) => {
    // Above a single column of labels, a title cannot be told from the name.
    fc.pre(values.length > 1 || !title.includes('\n\n') || values[0].some((value) => typeof value === 'number'));
    const names = values.map((_, column) => `v${column}`);
    const cell = (value) => {
      const text = typeof value === 'number' ? String(value).replace('.', mark) : (value ?? 'NA');
      const needsQuotes = quotesAll || /["\n]/.test(text) || text.includes(separator);
      return needsQuotes ? `"${text.replaceAll('"', '""')}"` : text;
    };
    const rows = [names, ...values[0].map((_, row) => values.map((column) => column[row]))];
    const text = title + rows.map((row) => `${row.map(cell).join(separator)}\n`).join('');
    expect(plain(file('a.csv', save(text, how)))).toEqual(
      Object.fromEntries(names.map((name, at) => [name, values[at]])),
    );
  });
  fc.assert(property, { seed: 3, numRuns: 3000 });
});

test('an array is the same in JSON, an R dump, a WinBUGS list and a rectangular table', () => {
  const extent = fc.integer({ min: 1, max: 3 });
  const cells = fc.array(fc.option(number), { minLength: 27, maxLength: 27 });
  const property = fc.property(fc.tuple(extent, extent, extent), cells, saved, (shape, values, how) => {
    const [first, second, third] = shape.map((length) => [...Array(length).keys()]);
    const x = first.map((i) => second.map((j) => third.map((k) => values[9 * i + 3 * j + k])));
    const spelt = (list) => list.map((value) => value ?? 'NA');
    const byColumn = third.flatMap((k) => second.flatMap((j) => first.map((i) => x[i][j][k])));
    const header = second.flatMap((j) => third.map((k) => `x[,${j + 1},${k + 1}]`));
    const texts = [
      JSON.stringify({ x }, null, 1),
      `x <-\nstructure(c(${spelt(byColumn).join(',\n')}), .Dim = c(${shape}))\n`,
      `list(x = structure(\n.Data = c(${spelt(x.flat(2))}), .Dim = c(${shape})))`,
      `${[header, ...x.map((row) => spelt(row.flat()))].map((row) => row.join(' ')).join('\n')}\nEND\n`,
    ];
    for (const text of texts) expect(plain(file('data', save(text, how)))).toEqual({ x });
  });
  fc.assert(property, { seed: 4, numRuns: 300 });
});

const samples = [
  '{"n": 2, "data": {"m": [[1, null], [2.5e3, -4]], "g": ["a", "b\\n"]}}',
  '{"n": 2, "m": [[1, null], [2.5e3, -4]], "g": ["a", "b\\n"]}',
  '"m" <- structure(c(1L, NA, 3:4), .Dim = c(2L, 2L))\ng <- structure(1:2, levels = c("a", "b"))\nr <- rep(0, 3)',
  'list(n = 2, m = structure(.Data = c(1, 2, 3, 4), .Dim = c(2, 2)), k = matrix(0, 2, 2))\nx[] Y[,1] Y[,2]\n1 2 3\nEND\n',
  'Title\n\na;b;day\n1,5;"x ""y""";31/01/2024\n1.234,5;z;01/02/2024\n',
  '"a" "b"\n"1" 2 T\n"2" NA F\n',
  "[c]((a:1,'b c':1)0.9:2,d:3):1;",
];
const pieces = [
  ...'()[]{},;:"\'`\\#=\n\r\t -.0e9L\0\xff\xc3',
  '<-',
  'NA',
  'c(',
  'list(',
  'END',
  '1e999',
  '999999999',
  'sep=;\n',
];

test('damaged files give sound data or a problem, and nothing else', () => {
  const edit = fc.tuple(fc.nat(), fc.nat(3), fc.constantFrom('', ...pieces));
  const name = fc.constantFrom('', '', '', 'a.csv', 'a.R', 'a.json', 'a.nwk');
  const outcomes = { read: 0, refused: 0 };
  const property = fc.property(
    fc.constantFrom(...samples),
    fc.array(edit, { maxLength: 5 }),
    name,
    (sample, edits, fileName) => {
      let text = sample;
      for (const [place, cut, piece] of edits) {
        const at = place % (text.length + 1);
        text = text.slice(0, at) + piece + text.slice(at + cut);
      }
      const bytes = Buffer.from(text, 'latin1');
      const readers = [
        () => [file(fileName, bytes)],
        () => readInitsFile(fileName, bytes),
        () => [readData(readJsonRequest(bytes).data)],
      ];
      for (const read of readers) {
        try {
          for (const { shape, values, levels } of read().flatMap((set) => [...set.values()])) {
            if (values.length !== sizeOf(shape)) return false;
            if (levels && !values.every((code) => Number.isNaN(code) || levels[code - 1] !== undefined)) return false;
          }
          outcomes.read++;
        } catch (error) {
          if (!(error instanceof Problem)) throw error;
          outcomes.refused++;
        }
      }
      return true;
    },
  );
  fc.assert(property, { seed: 5, numRuns: Number(process.env.FUZZ_RUNS ?? 10_000) });
  expect(Math.min(outcomes.read, outcomes.refused)).toBeGreaterThan(1000);
}, 600_000);
