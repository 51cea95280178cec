// Draws per second by the wall clock, through the whole service: two chains on two workers, against one chain.
import { availableParallelism } from 'node:os';
import { localVenue } from '../../dist/src/cli/local-venue.js';
import { dataOf, models, programOf } from '../models.mjs';
import { progress, times } from '../report.mjs';
import { median } from '../timing.mjs';

/** From the request until the last draw is stored. */
async function secondsOf(venue, name, chains, draws) {
  const { monitor } = models[name];
  const fields = { model: programOf(name, 'bug'), data: JSON.stringify(dataOf(name)), monitor, chains, draws, seed: 1 };
  const parts = Object.entries(fields).map(([field, value]) => ({ field, bytes: new TextEncoder().encode(value) }));
  const began = performance.now();
  let run = await venue.start(parts);
  while (['queued', 'running'].includes(run.status)) run = await venue.wait(run.id, 60);
  if (run.status !== 'done') throw new Error(`The run is ${run.status}. ${run.error?.detail}`);
  return (performance.now() - began) / 1000;
}

async function compare(venue, name) {
  progress(name);
  let draws = 1000;
  // The first run warms both workers, and the next ones find a length that takes some seconds.
  await secondsOf(venue, name, 2, draws);
  while ((await secondsOf(venue, name, 2, draws)) < 1) draws *= 2;
  draws *= 2;
  const rates = [[], []];
  for (let round = 0; round < 3; round++)
    for (const chains of [1, 2])
      rates[chains - 1].push((chains * draws) / (await secondsOf(venue, name, chains, draws)));
  const [one, two] = rates.map(median);
  return {
    Model: models[name].title,
    'One chain, draws/s': one,
    'Two chains, draws/s': two,
    'Gain (aim: at least 1.8×)': times(two / one),
  };
}

export const chains = {
  title: 'Two chains on two workers, against one',
  models: ['grouped-logistic', 'growth'],
  absence: () => (availableParallelism() < 2 ? 'this machine has one core.' : undefined),
  async measure(names) {
    const [venue, rows] = [localVenue(2), []];
    try {
      for (const name of names) rows.push(await compare(venue, name));
    } finally {
      await venue.close();
    }
    return { rows };
  },
};
