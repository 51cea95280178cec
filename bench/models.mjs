// The benchmark's models, each with data simulated from a fixed seed. Their programs are in models/.
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { Random } from '../dist/src/math/random.js';

export const programFile = (name, ending) => fileURLToPath(new URL(`./models/${name}.${ending}`, import.meta.url));
export const programOf = (name, ending) => readFileSync(programFile(name, ending), 'utf8');

const list = (length, make) => Array.from({ length }, (_, place) => make(place));
const normals = (random, length, mean = 0, sd = 1) => list(length, () => mean + sd * random.normal());
const flip = (random, logit) => Number(random.uniform() * (1 + Math.exp(-logit)) < 1);

function poisson(random, mean) {
  let count = 0;
  for (let time = random.exponential(); time < mean; time += random.exponential()) count++;
  return count;
}

/** An intercept, and predictors whose neighbours have a correlation of 0.5. `respond` draws y from a linear predictor. */
function regression(random, N, K, respond) {
  const b = normals(random, K, 0, 0.3);
  const X = list(N, () => {
    const row = [1, random.normal()];
    while (row.length < K) row.push(0.5 * row.at(-1) + Math.sqrt(0.75) * random.normal());
    return row;
  });
  return { N, K, X, y: X.map((row) => respond(row.reduce((total, x, k) => total + x * b[k], 0))) };
}

/** `monitor` has the top-level parameters, whose least ESS is the figure. `iterations` is 1,000 unless given. */
export const models = {
  'meta-analysis': {
    title: 'Meta-analysis of 12 studies (a funnel)',
    monitor: ['mu', 'tau'],
    simulate(random) {
      const se = list(12, () => 1 + 2 * random.uniform());
      return { J: 12, se, y: se.map((error) => 1 + 0.7 * random.normal() + error * random.normal()) };
    },
  },
  linear: {
    title: 'Linear regression, 1,000 × 10',
    monitor: ['b', 'precision'],
    simulate: (random) => regression(random, 1000, 10, (mean) => mean + random.normal()),
  },
  growth: {
    title: 'Growth lines of 40 subjects',
    monitor: ['mu', 'precision'],
    simulate(random) {
      const [a, b] = [normals(random, 40, 5, 2), normals(random, 40, 1, 0.7)];
      const [g, x] = [list(240, (row) => 1 + Math.floor(row / 6)), list(240, (row) => (row % 6) - 2.5)];
      return { N: 240, J: 40, g, x, y: g.map((j, row) => a[j - 1] + b[j - 1] * x[row] + random.normal()) };
    },
  },
  'crossed-counts': {
    title: 'Poisson counts, 50 sites × 12 years',
    monitor: ['mu', 'beta', 'sigma'],
    simulate(random) {
      const [a, b, x] = [normals(random, 50, 1, 0.7), normals(random, 12, 0, 0.4), normals(random, 600)];
      const [site, year] = [list(600, (row) => 1 + Math.floor(row / 12)), list(600, (row) => 1 + (row % 12))];
      const y = x.map((value, row) => poisson(random, Math.exp(a[site[row] - 1] + b[year[row] - 1] + 0.3 * value)));
      return { N: 600, S: 50, Y: 12, site, year, x, y };
    },
  },
  'grouped-logistic': {
    title: 'Hierarchical logistic, 200 groups of 20',
    monitor: ['mu', 'sigma', 'beta'],
    simulate(random, J = 200) {
      const [a, x] = [normals(random, J, -0.3, 1.2), normals(random, 20 * J)];
      // The rows of a group are scattered.
      const g = x.map((_, row) => 1 + (row % J));
      return { N: 20 * J, J, g, x, y: g.map((j, row) => flip(random, a[j - 1] + 0.6 * x[row])) };
    },
  },
  logistic: {
    title: 'Logistic regression, 10,000 × 25',
    monitor: ['b'],
    iterations: 300,
    simulate: (random) => regression(random, 10_000, 25, (logit) => flip(random, logit)),
  },
  survival: {
    title: 'Weibull regression, 500 × 4',
    monitor: ['shape', 'b'],
    simulate: (random) => regression(random, 500, 4, (logRate) => (random.exponential() / Math.exp(logRate)) ** 0.7),
  },
  mixture: {
    title: 'Mixture of two normals, 500 points',
    monitor: ['share', 'mu', 'precision'],
    simulate: (random) => ({ N: 500, y: list(500, () => (random.uniform() < 0.35 ? 1.5 : -1.5) + random.normal()) }),
  },
  bursts: {
    title: 'Recursive bursts in 100 records',
    simulate(random) {
      const burst = () => (random.uniform() < 0.6 ? 2 + random.normal() + burst() : 0);
      return { N: 100, y: list(100, () => burst() + random.normal()) };
    },
  },
};

export const dataOf = (name, ...size) => models[name].simulate(new Random(1, 0), ...size);
