// Files in by multipart upload, and draws out in each format.
import { tableFromIPC } from 'apache-arrow';
import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { formOf, normalMean, useApp } from './support.js';

const server = useApp(2);
const { model, data, ...fields } = normalMean;
const grid = 'model { for (i in 1:2) { for (j in 1:10) { x[i, j] ~ dnorm(100 * i + j, 1e6) } }\n s ~ dexp(1) }';

test('a form of files gives the draws of the same request in JSON', async () => {
  const files = {
    model: { 'mean.bug': Buffer.from(`\ufeff${model.replace('1:3', '1:N').replaceAll('\n', '\r\n')}`, 'utf16le') },
    data: [{ 'y.csv': 'y\r\n1\r\n2\r\n3\r\n' }, { 'n.R': 'N <- 3L' }],
    inits: [{ 'a.json': '{"mu": -5}' }, { 'b.R': 'mu <- 5' }],
  };
  const others = { ...fields, warmup: 0, monitor: ['mu', 'y[2]'], options: { kernel: 'mh' } };
  const draws = await server.drawsOf(formOf({ ...files, ...others, monitor: 'mu, y[2]', options: '{"kernel":"mh"}' }));
  expect(draws).toEqual(await server.drawsOf({ model, data, ...others, inits: [{ mu: -5 }, { mu: 5 }] }));
  expect(draws).not.toEqual(await server.drawsOf({ model, data, ...others, inits: [{ mu: 5 }, { mu: -5 }] }));
});

test('data may be a plain field of the form', async () => {
  const draws = await server.drawsOf(formOf({ model, data: JSON.stringify(data), ...fields }));
  expect(draws).toEqual(await server.drawsOf(normalMean));
});

test('a text column is reported as levels, and labels what it indexes', async () => {
  const form = formOf({
    model: 'model { for (k in 1:2) { a[k] ~ dnorm(0, 1) }\n for (i in 1:3) { y[i] ~ dnorm(a[site[i]], 1) } }',
    data: { 'plots.csv': 'site,y\nfen,1\nwood,2\nfen,3\n' },
  });
  const session = await server.ok('POST', '/sessions', form);
  expect(session.levels).toEqual({ site: ['fen', 'wood'] });
  const { id } = await server.ok('POST', `/sessions/${session.id}/runs`, formOf(fields));
  await server.wait(id);
  expect((await server.ok('GET', `/runs/${id}/summary`)).variables['a[2]'].label).toBe('a[wood]');
});

test.each([
  [{ data: { 'bad.R': 'n <- 3\ny <- c(1, 2 3)' } }, { status: 422, file: 'bad.R', line: 2 }],
  [{ model: { 'paper.pdf': '%PDF-1.4' } }, { status: 422, file: 'paper.pdf' }],
  [{ inits: { 'two.json': '[{}, {}]' } }, { detail: expect.stringContaining('2 sets of inits for 4 chains') }],
  [{ seed: [1, 2] }, { status: 400, detail: expect.stringContaining('seed is given 2 times') }],
  [{ dat: { 'y.csv': 'y\n1' } }, { status: 400, detail: expect.stringContaining('Did you mean data?') }],
  [{ options: 'kernel=mh' }, { status: 400, code: 'bad-json' }],
])('a form with %j is refused', async (change, expected) => {
  expect(await server.refused('POST', '/runs', formOf({ model, ...change }))).toMatchObject(expected);
});

test.each(['multipart/form-data', 'multipart/form-data; boundary=b'])('a broken form of type %s', async (type) => {
  const cutShort = '--b\r\ncontent-disposition: form-data; name="model"\r\n\r\nmodel { a ~ dexp(1) }';
  expect((await server.refused('POST', '/runs', cutShort, { 'content-type': type })).code).toBe('bad-multipart');
});

test('each format has the same draws of the chosen variables', async () => {
  const id = await server.start({ model: grid, method: 'prior', ...fields });
  const chains = await server.finalDraws(id);
  const names = ['s', 'x[2,10]'];
  const download = (format) => server.call('GET', `/runs/${id}/draws?format=${format}&variables=s,x[2,10]`);
  const [csv, arrow, coda] = await Promise.all(['csv', 'arrow', 'coda'].map(download));
  const rows = chains.flatMap((chain, at) =>
    chain.s.map((s, row) => ({ '.chain': at + 1, '.iteration': row + 1, s, [names[1]]: chain[names[1]][row] })),
  );
  expect(rows[0]['x[2,10]']).toBeCloseTo(210, 1);
  expect(parse(csv.body, { columns: true, cast: true })).toEqual(rows);
  expect([...tableFromIPC(arrow.rawPayload)].map((row) => row.toJSON())).toEqual(rows);
  expect(coda.headers).toMatchObject({ 'content-disposition': `attachment; filename="${id}.zip"` });
  expect(coda.body).toMatch(/^PK.*CODAindex\.txt.*CODAchain2\.txt/s);

  expect((await server.call('HEAD', `/runs/${id}/draws`)).statusCode).toBe(405);
  const { chains: whole } = await server.ok('GET', `/runs/${id}/draws?variables=x`);
  expect(Object.keys(whole[0]).slice(8, 11)).toEqual(['x[1,9]', 'x[1,10]', 'x[2,1]']);
  const problem = await server.refused('GET', `/runs/${id}/draws?format=csv&variables=x[3,1]`);
  expect(problem).toMatchObject({ status: 422, code: 'unknown-variable', variable: 'x[3,1]' });
});

test('an element is null in the draws that lack it, and what is not finite is a string', async () => {
  const changing = 'model { n ~ dpois(1); for (k in 1:n) { x[k] ~ dexp(1) }\n inverse <- 1 / n }';
  const id = await server.start({ model: changing, method: 'prior', ...fields, monitor: ['n', 'x', 'inverse'] });
  const chains = await server.finalDraws(id);
  const [n, second, inverse] = ['n', 'x[2]', 'inverse'].map((name) => chains.flatMap((chain) => chain[name]));
  expect(second.map((value) => value !== null)).toEqual(n.map((count) => count >= 2));
  expect(inverse).toEqual(n.map((count) => (count === 0 ? 'Infinity' : 1 / count)));
  const { variables } = await server.ok('GET', `/runs/${id}/summary`);
  expect(variables['x[2]'].present).toBe(n.filter((count) => count >= 2).length / n.length);
  expect(variables.inverse.mean).toBe('Infinity');
});
