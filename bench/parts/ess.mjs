// Effective draws per CPU second, against JAGS and Stan.
import { existsSync } from 'node:fs';
import { summariseQuantity } from '../../dist/src/diagnostics/summary.js';
import { dataOf, models, programFile } from '../models.mjs';
import { absenceOf, callR } from '../peers/r.mjs';
import { figure, progress, times } from '../report.mjs';
import { isolated } from '../timing.mjs';

const seconds = 3;
const hasStan = (name) => existsSync(programFile(name, 'stan'));

/** One estimator judges the draws of every side. A run that was given up has a rate of 0. */
function judged({ draws, ...run }) {
  if (draws === undefined) return { ...run, rate: 0 };
  const summaries = new Map(Object.entries(draws).map(([name, values]) => [name, summariseQuantity([values])]));
  const least = Math.min(...[...summaries.values()].map(({ essBulk }) => essBulk ?? 0));
  return { ...run, summaries, least, rate: least / run.cpu };
}

const peers = {
  JAGS: {
    rPackage: 'rjags',
    has: () => true,
    run(request) {
      const program = programFile(request.name, 'bug');
      const once = (glm) => judged(callR('jags.R', 'sampleOnce', { ...request, program, glm, mayGiveUp: !glm }));
      const first = once(true);
      const second = first.usesGlm ? once(false) : first;
      return second.rate > first.rate ? second : { ...first, bestCase: second.bestCase };
    },
  },
  Stan: {
    rPackage: 'rstan',
    has: hasStan,
    run({ name, ...request }) {
      return judged(callR('stan.R', 'sampleOnce', { ...request, program: programFile(name, 'stan') }));
    },
  },
};

/** Speed means nothing if the posteriors differ. */
function disagreements(ours, theirs) {
  return [...ours.summaries].flatMap(([name, { mean, sd, mcse }]) => {
    const other = theirs.summaries.get(name);
    const agrees = Math.abs(mean - other.mean) <= 0.05 * sd + 5 * Math.hypot(mcse, other.mcse);
    return agrees ? [] : [`${name} (${figure(mean)} against ${figure(other.mean)})`];
  });
}

async function race(name, rivals, notes) {
  const { title, monitor, iterations = 1000 } = models[name];
  const request = { name, data: dataOf(name), monitor, iterations, seconds };
  progress(`${name}: Rivulet`);
  const ours = judged(await isolated(new URL('../rivulet.mjs', import.meta.url), 'sample', request));
  const [row, runs] = [{ Model: title, Rivulet: ours.rate }, {}];
  for (const rival of rivals.filter((rival) => peers[rival].has(name))) {
    progress(`${name}: ${rival}`);
    const theirs = peers[rival].run(request);
    runs[rival] = { version: theirs.version, ratio: ours.rate / theirs.rate };
    row[rival] = figure(theirs.rate) + (theirs.usesGlm ? ' (glm)' : '');
    row[`Against ${rival}`] = times(runs[rival].ratio);
    if (theirs.compiling !== undefined) row[`${rival}'s compiling, s`] = theirs.compiling;
    if (theirs.least < 50)
      notes.push(`${title}: ${rival}'s ESS is only ${figure(theirs.least)}, so its rate is rough.`);
    if (theirs.bestCase !== undefined)
      notes.push(
        `${title}: JAGS without glm was given up. Independent draws would give it ${figure(theirs.bestCase)}.`,
      );
    const differing = disagreements(ours, theirs);
    if (differing.length > 0) {
      notes.push(`**${title}: the means differ from ${rival}'s** for ${differing.join(', ')}.`);
      process.exitCode = 1;
    }
  }
  return { row, runs };
}

async function measure(names, wanted) {
  const [notes, races, means] = [[], [], { Model: 'Geometric mean' }];
  const rivals = wanted.filter((rival) => {
    const reason = absenceOf(peers[rival].rPackage);
    if (reason) notes.push(`${rival} was skipped: ${reason}`);
    return !reason;
  });
  for (const name of names) races.push(await race(name, rivals, notes));
  const versions = [];
  for (const rival of rivals) {
    const runs = races.flatMap(({ runs }) => runs[rival] ?? []);
    if (runs.length === 0) continue;
    means[`Against ${rival}`] = times(runs.reduce((product, { ratio }) => product * ratio, 1) ** (1 / runs.length));
    versions.push(`${rival} ${runs[0].version}`);
  }
  const rows = races.map(({ row }) => row);
  if (versions.length === 0) return { rows, notes };
  return { rows: [...rows, means], notes: [...notes, `${versions.join(', ')}.`] };
}

const sampled = Object.keys(models).filter((name) => models[name].monitor !== undefined);
const against = (rivals, names) => ({
  title: `Least bulk ESS per CPU second, against ${rivals.join(' and ')}`,
  models: names,
  measure: (chosen) => measure(chosen, rivals),
});

export const ess = against(['JAGS', 'Stan'], sampled);
export const jags = against(['JAGS'], sampled);
export const stan = against(['Stan'], sampled.filter(hasStan));
