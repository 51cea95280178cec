// `rivulet serve`, as a process that is stopped and killed.
import { once } from 'node:events';
import { expect, test } from 'vitest';
import { endless, scratchFolder } from '../api/support.js';
import { launch, outcomeOf } from './support.js';

const folder = scratchFolder();

async function serve() {
  const child = launch(folder, 'serve --port 0 --home home --workers 1 --log-level error');
  const [url] = /http:\S+/.exec((await once(child.stdout, 'data'))[0]);
  async function call(path, body) {
    const post = { method: 'POST', body: JSON.stringify(body), headers: { 'content-type': 'application/json' } };
    return (await fetch(`${url}/v1/runs${path}`, body && post)).json();
  }
  const counts = async (id) => (await call(`/${id}`)).progress.chains.map(({ draws }) => draws);
  const reach = (id, count) =>
    expect.poll(async () => Math.min(...(await counts(id))), { timeout: 100_000 }).toBeGreaterThanOrEqual(count);
  return { child, port: new URL(url).port, call, counts, reach };
}

test('a run killed with its server goes on to the undisturbed draws, and SIGTERM ends the server cleanly', async () => {
  const first = await serve();
  const { id } = await first.call('', endless);
  await first.reach(id, 2);
  first.child.kill('SIGKILL');
  await once(first.child, 'exit');

  const { child, port, call, counts, reach } = await serve();
  const draws = Math.max(...(await counts(id))) + 1;
  await reach(id, draws);
  await call(`/${id}/pause`, {});
  const undisturbed = await call('', { ...endless, draws });
  await reach(undisturbed.id, draws);
  const carriedOn = (await call(`/${id}/draws`)).chains.map(({ mu }) => ({ mu: mu.slice(0, draws) }));
  expect(carriedOn).toEqual((await call(`/${undisturbed.id}/draws`)).chains);

  const rival = await outcomeOf(launch(folder, `serve --port ${port} --home other --workers 0 --log-level error`));
  expect(rival).toMatchObject({ code: 2, stderr: expect.stringContaining('another program has that port') });

  await call(`/${id}/resume`, {});
  child.kill('SIGTERM');
  expect(await outcomeOf(child)).toMatchObject({ code: 0, stderr: '' });
});
