// Parts of a model in which every state has the same sites.
import type { Writer } from './writer.js';

export function scalars(w: Writer): void {
  w.oneOf(
    () => w.positives.push(w.define('s', `~ dgamma(${w.between(3, 5)}, ${w.positive()})`)),
    () => w.positives.push(w.define('s', `~ ${w.pick(['dlnorm(0, 4)', 'dunif(0.5, 3)', 'dweib(3, 1)'])}`)),
    () => w.probabilities.push(w.define('p', `~ dbeta(${w.between(2, 4)}, 1 + ${w.positive()})`)),
    () => w.tests.push(`${w.define('b', `~ dbern(${w.probability()})`)} == 1`),
    () => w.reals.push(w.define('n', `~ ${w.chance(0.5) ? 'dpois(1.5)' : `dbin(${w.probability()}, 3)`}`)),
  );
  w.use(w.define('m', `<- ${w.real()}`));
}

export function plate(w: Writer): void {
  const rows = w.between(2, 5);
  const mean = w.name('mu');
  const predictor = w.real([`${w.numbers(rows)}[i]`]);
  const counts = (most: number) => `${w.given('y', [rows], () => w.between(0, most))}[i]`;
  const body = w.oneOf(
    () => `${mean}[i] <- ${predictor}; ${w.numbers(rows)}[i] ~ ${w.around(`${mean}[i]`)}`,
    () => `logit(${mean}[i]) <- (${predictor}) / 4; ${counts(3)} ~ dbin(${mean}[i], 3)`,
    () => `log(${mean}[i]) <- (${predictor}) / 4; ${counts(4)} ~ dpois(${mean}[i])`,
  );
  w.add(`for (i in 1:${w.size(rows)}) { ${body} }`);
}

export function matrix(w: Writer): void {
  const { name, length } = w.vector();
  const rows = w.between(2, 3);
  const [x, y, e] = [w.numbers(rows, length), w.numbers(rows), w.name('e')];
  const mean = w.oneOf(
    () => `inprod(${x}[i, ], ${name}[])`,
    () => `${w.define('f', `<- ${x} %*% ${name}`)}[i]`,
    () => {
      const draw = `${e}[i, j] ~ ${w.around(`${name}[j] * ${x}[i, j]`)}`;
      w.add(`for (i in 1:${rows}) { for (j in 1:${length}) { ${draw} } }`);
      return `${w.pick(['sum', 'mean', 'max'])}(${e}[i, ])`;
    },
  );
  w.add(`for (i in 1:${rows}) { ${y}[i] ~ ${w.around(mean)} }`);
}

export function dataIndex(w: Writer): void {
  const { name, length } = w.vector();
  const rows = w.between(3, 6);
  const group = w.given('g', [rows], () => w.between(1, length));
  const mean = `${name}[${group}[i]] + ${w.leaf()}`;
  w.add(`for (i in 1:${w.size(rows)}) { ${w.numbers(rows)}[i] ~ ${w.around(mean)} }`);
}

export function ragged(w: Writer): void {
  const { name, length } = w.vector();
  const ends = w.given('last', [3], () => w.between(1, length));
  const body = w.oneOf(
    () => `for (j in 1:${ends}[i]) { ${w.numbers(3, length)}[i, j] ~ ${w.around(`${name}[j]`)} }`,
    () => `${w.numbers(3)}[i] ~ ${w.around(`sum(${name}[1:${ends}[i]])`)}`,
  );
  w.add(`for (i in 1:3) { ${body} }`);
}

export function randomIndex(w: Writer): void {
  const { name, length } = w.vector();
  const [z, rows] = [w.name('z'), w.between(2, 4)];
  w.oneOf(
    () => w.use(`${name}[${w.define('z', `~ ${w.category(length)}`)}]`),
    () => w.use(`${name}[${w.define('b', `~ dbern(${w.probability()})`)} + 1]`),
    // Now and then this index is out of range, and the state has density 0.
    () => w.use(w.define('m', `<- ${name}[1 + ${w.define('n', '~ dpois(0.4)')}]`)),
    () => {
      const observation = `${w.numbers(rows)}[i] ~ ${w.around(`${name}[${z}[i]]`)}`;
      w.add(`for (i in 1:${rows}) { ${z}[i] ~ ${w.category(length)}; ${observation} }`);
    },
    () => {
      const moves = w.given('P', [length, length], () => w.number(0.5, 2));
      w.add(`${z}[1] ~ ${w.category(length)}`, `for (i in 2:${rows}) { ${z}[i] ~ dcat(${moves}[${z}[i - 1], ]) }`);
      w.add(`for (i in 1:${rows}) { ${w.numbers(rows)}[i] ~ ${w.around(`${name}[${z}[i]]`)} }`);
    },
  );
}

export function chain(w: Writer): void {
  const [x, e, length] = [w.name('x'), w.name('e'), w.between(3, 5)];
  const carried = `${w.chance(0.5) ? w.number(-0.9, 0.9) : `tanh(${w.leaf()})`} * ${x}[i - 1]`;
  const step = w.oneOf(
    () => `${x}[i] ~ ${w.around(carried)}`,
    () => `${x}[i] ~ ${w.around(`${e}[i]`)}; ${e}[i] <- ${carried}`,
    () => `${x}[i] <- ${carried} + ${e}[i]; ${e}[i] ~ ${w.around('0')}`,
    () => `${x}[i] <- ${carried} + ${w.leaf()}`,
  );
  w.add(`${x}[1] ~ ${w.around(w.real())}`, `for (i in 2:${w.size(length)}) { ${step} }`);
  w.add(`for (i in 1:${length}) { ${w.numbers(length)}[i] ~ ${w.around(`${x}[i]`)} }`);
  w.vectors.push({ name: x, length });
}

export function partlyMissing(w: Writer): void {
  const length = w.between(3, 5);
  const gap = w.between(0, length - 1);
  const isMissing = (offset: number) => offset === gap || (offset !== (gap + 1) % length && w.chance(0.3));
  const name = w.given('y', [length], (offset) => (isMissing(offset) ? Number.NaN : w.number()));
  w.add(`for (i in 1:length(${name})) { ${name}[i] ~ ${w.around(w.real())} }`);
  w.use(w.pick([`mean(${name})`, `${name}[${gap + 1}]`]));
  w.vectors.push({ name, length });
}

export function truncation(w: Writer): void {
  const [kind, edge] = [w.pick(['T', 'T', 'I']), w.leaf()];
  const bounds = w.pick(['0, ', ', 1', '-1, 2', `${edge}, `, `${edge} - 1, ${edge} + 1`]);
  w.oneOf(
    () => w.use(w.define('t', `~ ${w.around(w.real())} ${kind}(${bounds})`)),
    () => w.use(w.define('t', `~ dpois(${w.positive()}) ${kind}(1, 4)`)),
    () => w.add(`${w.given('y', [], () => w.number(0.1, 2))} ~ ${w.around(w.real())} ${kind}(0, )`),
    () => w.use(w.define('t', `~ dunif(${edge}, ${edge} + ${w.positive()})`)),
  );
}

export function weights(w: Writer): void {
  w.add(
    w.oneOf(
      () => `weight(-${w.number(0.1, 1)} * (${w.real()})^2)`,
      () => `for (i in 1:3) { weight(-abs(${w.real([`${w.numbers(3)}[i]`])})) }`,
      () => `condition(${w.leaf()} > -2)`,
      () => `observe ${w.real()} ~ ${w.around(w.real())}`,
      () => `observe ${w.between(0, 3)} ~ dpois(${w.positive()})`,
    ),
  );
}
