// The log density and gradient of a large logistic regression, against Stan's GLM function.
import { smoothTarget } from '../../dist/src/inference/gradient/target.js';
import { findStart } from '../../dist/src/inference/start/start.js';
import { dataOf, models, programFile } from '../models.mjs';
import { absenceOf, callR } from '../peers/r.mjs';
import { times } from '../report.mjs';
import { graphOf } from '../rivulet.mjs';
import { isolated, microsecondsPerCall } from '../timing.mjs';

export async function timeGradient(position) {
  const { graph, random } = graphOf('logistic', dataOf('logistic'));
  findStart(graph, random);
  const target = smoothTarget(graph);
  target.position.set(position);
  const [microseconds] = microsecondsPerCall([() => target.evaluate()]);
  return { microseconds, gradient: [...target.gradient] };
}

export const gradient = {
  title: "A gradient, against Stan's GLM function",
  absence: () => absenceOf('rstan'),
  async measure() {
    const data = dataOf('logistic');
    const position = Array.from({ length: data.K }, (_, k) => 0.4 * Math.sin(k + 1));
    const theirs = callR('stan.R', 'timeGradient', { program: programFile('logistic', 'stan'), data, position });
    const ours = await isolated(import.meta.url, 'timeGradient', position);
    const errors = theirs.gradient.map((slope, k) => Math.abs(slope - ours.gradient[k]) / (1 + Math.abs(slope)));
    const error = Math.max(...errors);
    if (!(error < 1e-6)) throw new Error(`The gradients differ: ${ours.gradient} against ${theirs.gradient}.`);
    const row = {
      Model: models.logistic.title,
      'Rivulet, µs': ours.microseconds,
      'Stan, µs': theirs.microseconds,
      "Of Stan's time (aim: at most 0.5×)": times(ours.microseconds / theirs.microseconds),
    };
    return { rows: [row], notes: [`Stan ${theirs.version}. The two gradients agree to ${error.toExponential(0)}.`] };
  },
};
