// Rivulet's side of the measurements, on the built engine.
import { readData } from '../dist/src/data/read.js';
import { Graph } from '../dist/src/graph/graph.js';
import { ChainRunner } from '../dist/src/inference/chain-runner.js';
import { mcmc } from '../dist/src/inference/mcmc/mcmc.js';
import { planOptionsOf, prepareModel } from '../dist/src/inference/prepare.js';
import { readModel } from '../dist/src/language/read-model.js';
import { Random } from '../dist/src/math/random.js';
import { programOf } from './models.mjs';
import { cpuSeconds } from './timing.mjs';

/** A graph with no state yet, and its random stream. */
export function graphOf(name, data) {
  const graph = new Graph(prepareModel(readModel(programOf(name, 'bug')), readData(data)));
  graph.sites.random = new Random(1, 0);
  return { graph, random: graph.sites.random };
}

/** One chain with default settings, from model text to draws in memory. The request is that of the peers. */
export function sample({ name, data, monitor, iterations, seconds }) {
  const began = cpuSeconds();
  const options = mcmc.options.parse({});
  const settings = { method: 'mcmc', chains: 1, warmup: iterations, thin: 1, seed: 1, monitor, options };
  const spec = readModel(programOf(name, 'bug'));
  const runner = new ChainRunner(prepareModel(spec, readData(data), planOptionsOf(spec, settings)));
  const chunks = [];
  let [checkpoint, count] = [undefined, 0];
  while (count < iterations || cpuSeconds() - began < seconds) {
    const slice = runner.advance({ settings, chain: 0, checkpoint, untilDraws: 2 ** 30, milliseconds: 100 });
    [checkpoint, count] = [slice.checkpoint, count + slice.chunk.count];
    if (slice.chunk.count > 0) chunks.push(slice.chunk);
  }
  const cpu = cpuSeconds() - began;
  const draws = Object.fromEntries(chunks[0].columns.map((column) => [column, new Float64Array(count)]));
  for (const { from, count, columns, values } of chunks) {
    for (const [place, column] of columns.entries())
      draws[column].set(values.subarray(place * count, (place + 1) * count), from);
  }
  return { cpu, draws };
}
