import { readData } from '../../src/data/read.js';
import { ChainRunner } from '../../src/inference/chain-runner.js';
import { methods } from '../../src/inference/methods.js';
import { checkRun, planOptionsOf, prepareModel } from '../../src/inference/prepare.js';
import { readModel } from '../../src/language/read-model.js';
import { absent } from '../../src/math/array.js';

/** A plan and its settings, checked as the service checks them. */
export function prepare(model: string, { data = {}, method = 'mcmc', options = {}, ...rest } = {}) {
  const spec = readModel(model);
  const parsed = methods.get(method).options.parse(options);
  const settings = { method, chains: 1, warmup: 200, thin: 1, seed: 1, options: parsed, ...rest };
  const plan = prepareModel(spec, data instanceof Map ? data : readData(data), planOptionsOf(spec, settings));
  checkRun(plan, settings);
  return { plan, settings };
}

/** One object for each draw, of the elements that it has. */
export function drawsOf({ chunk: { columns, count, values } }): Record<string, number>[] {
  return Array.from({ length: count }, (_, draw) =>
    Object.fromEntries(
      columns.map((name, column) => [name, values[column * count + draw]]).filter(([, value]) => value !== absent),
    ),
  );
}

export function runChain(model: string, untilDraws: number, fields = {}) {
  const { plan, settings } = prepare(model, fields);
  const slice = new ChainRunner(plan).advance({ settings, chain: 0, untilDraws, milliseconds: Infinity });
  return { ...slice, draws: drawsOf(slice) };
}
