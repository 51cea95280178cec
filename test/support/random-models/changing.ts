// Parts of a model whose sites and terms depend on the state: branches, random loops and calls.
import type { Writer } from './writer.js';

function randomTest(w: Writer): string {
  return w.chance(0.5) ? w.test() : `${w.define('b', `~ dbern(${w.probability()})`)} == 1`;
}

/** A count that may be 0, with or without an upper bound. */
function randomCount(w: Writer): string {
  const law = w.oneOf(
    () => `dpois(${w.number(0.5, 2)})`,
    () => `dpois(${w.positive()}) T(, 4)`,
    () => `dbin(${w.probability()}, 3)`,
    () => w.category(3),
  );
  return w.define('K', `~ ${law}`);
}

function defineFunction(w: Writer, parameters: string, body: (name: string) => string[]): string {
  const name = w.name('f');
  w.functions.push(`function ${name}(${parameters}) {\n  ${body(name).join('\n  ')}\n}`);
  return name;
}

export function branch(w: Writer): void {
  const arm = (depth: number): string => {
    const u = w.name('u');
    const draw = `${u} ~ ${w.around(w.real())}`;
    return w.oneOf(
      () => `${draw}; observe ${w.number()} ~ ${w.around(u)}`,
      () => `${w.numbers()} ~ ${w.around(w.real())}`,
      () => `weight(${w.number()})`,
      () => `for (j in 1:2) { ${u}[j] ~ ${w.around(w.real())} }; weight(-abs(sum(${u}[1:2])))`,
      () => (depth > 1 ? draw : `${draw}; if (${u} > 0) { ${arm(depth + 1)} }`),
    );
  };
  const rest = w.oneOf(
    () => '',
    () => ` else { ${arm(0)} }`,
    () => ` else if (${randomTest(w)}) { ${arm(1)} } else { ${arm(1)} }`,
  );
  w.add(`if (${randomTest(w)}) { ${arm(0)} }${rest}`);
}

export function bothBranches(w: Writer): void {
  const v = w.name('v');
  const relation = () =>
    w.oneOf(
      () => `~ ${w.around(w.real())}`,
      () => `~ ${w.pick(['dgamma(3, 2)', 'dunif(-2, -1)', 'dpois(1)'])}`,
      () => `<- ${w.real()}`,
    );
  const either = (test: string, target: string) =>
    `if (${test}) { ${target} ${relation()} } else { ${target} ${relation()} }`;
  if (w.chance(0.6)) {
    w.add(either(randomTest(w), v));
    w.use(v);
    return;
  }
  const b = w.chance(0.7) ? w.name('b') : w.given('b', [3], () => w.between(0, 1));
  w.add(`for (i in 1:3) { ${b}[i] ~ dbern(${w.probability()}); ${either(`${b}[i] == 1`, `${v}[i]`)} }`);
  w.use(`mean(${v}[1:3])`);
  w.vectors.push({ name: v, length: 3 });
}

/** A name that exists only in some states, read only in those. */
export function guardedRead(w: Writer): void {
  const [test, u] = [randomTest(w), w.name('u')];
  w.add(`if (${test}) { ${u} ~ ${w.around(w.real())} }`);
  w.oneOf(
    () => w.use(w.define('m', `<- ifelse(${test}, ${u}, ${w.leaf()})`)),
    () => w.use(w.define('m', `<- (${test}) && ${u} > 0`)),
    () => w.add(`if (${test}) { observe ${w.number()} ~ ${w.around(u)} }`),
  );
}

export function randomLoop(w: Writer): void {
  const [count, x] = [randomCount(w), w.name('x')];
  const draw = `${x}[k] ~ ${w.around(w.real(['k']))}`;
  const body = w.oneOf(
    () => draw,
    () => `${draw}; observe ${w.number()} ~ ${w.around(`${x}[k]`)}`,
    () => `${draw}; if (${x}[k] > 0) { weight(-${x}[k] / 2) }`,
    () => `if (k == 1) { ${draw} } else { ${x}[k] ~ ${w.around(`${x}[k - 1] / 2`)} }`,
    () => {
      const [n, e] = [w.name('n'), w.name('e')];
      const inner = `for (j in 1:${n}[k]) { ${e}[k, j] ~ ${w.around('0')} }`;
      return `${n}[k] ~ dbin(0.5, 2); ${inner}; ${x}[k] <- sum(${e}[k, 1:${n}[k]])`;
    },
  );
  w.add(`for (k in 1:${count}) { ${body} }`);
  const summary = w.pick([`sum(${x}[1:${count}]) / 2`, `ifelse(${count} > 0, ${x}[${count}], 0)`]);
  w.use(w.define('m', `<- ${summary}`));
}

export function randomRange(w: Writer): void {
  const { name, length } = w.vector();
  const end = w.define('K', `~ ${w.category(length)}`);
  w.oneOf(
    () => w.use(`${w.pick(['sum', 'mean', 'max'])}(${name}[1:${end}])`),
    () => w.use(w.define('m', `<- sum(${name}[(${end} + 1):${length}])`)),
    () => w.use(`inprod(${name}[1:${end}], ${w.numbers(length)}[1:${end}])`),
    () => w.add(`for (k in ${end}:${length}) { observe ${w.numbers(length)}[k] ~ ${w.around(`${name}[k]`)} }`),
  );
}

export function call(w: Writer): void {
  const name = defineFunction(w, 'm, s', () =>
    w.pick([
      ['r <- m / 2', 'r <- r + log(s)', 'return r'],
      ['u ~ dnorm(m, s)', `observe ${w.number()} ~ dnorm(u, 1)`, 'return u'],
      ['b ~ dbern(ilogit(m))', 'if (b == 1) { return m }', 'u ~ dlogis(0, s)', 'weight(-u^2 / 4)', 'return u'],
      ['r <- m', 'if (m > 0) { u ~ dexp(s); r <- r - u } else { u ~ dnorm(0, s) }', 'return r + u / 2'],
      ['n ~ dpois(1)', 'r <- m', 'for (k in 1:n) { u ~ dnorm(0, s); r <- r / 2 + u }', 'return r'],
      ['for (k in 1:3) { u ~ dnorm(m, s); if (u > m) { return u } }', 'return m'],
    ]),
  );
  const made = (locals: string[] = []) => `${name}(${w.real(locals)}, ${w.positive()})`;
  w.oneOf(
    () => w.use(w.define('r', `<- ${made()}`)),
    () => w.use(w.define('r', `<- ${made()} - ${made()}`)),
    () => w.use(w.define('r', `<- ${name}(${made()}, 2)`)),
    () => w.use(w.define('r', `<- ifelse(${randomTest(w)}, ${made()}, 0)`)),
    () => w.add(`for (i in 1:2) { ${w.numbers(2)}[i] ~ ${w.around(made(['i']))} }`),
    () => w.add(`for (k in 1:${randomCount(w)}) { weight(-abs(${made(['k'])})) }`),
  );
}

/** Each call makes fewer than one more on average, or counts down, so that the recursion ends soon. */
export function recursion(w: Writer): void {
  const name = defineFunction(w, 'm, depth', (self) =>
    w.pick([
      ['stop ~ dbern(0.5 + ilogit(m) / 3)', 'if (stop == 1) { return m }', `return 1 + ${self}(m / 2, depth)`],
      ['if (depth == 0) { return m }', 'u ~ dnorm(m / 2, 1)', `return ${self}(u, depth - 1)`],
      [
        'split ~ dbern(0.3)',
        'if (split == 0) { u ~ dnorm(m, 2); weight(-abs(u) / 4); return u }',
        `return (${self}(m, depth) + ${self}(-m, depth)) / 2`,
      ],
      [
        'if (depth == 0) { return m }',
        'n ~ dbin(0.5, 2)',
        'total <- 0',
        `for (k in 1:n) { total <- total + ${self}(m / k, depth - 1) }`,
        'return total / 2',
      ],
    ]),
  );
  w.use(w.define('r', `<- ${name}(${w.real()}, ${w.chance(0.6) ? w.between(1, 3) : randomCount(w)})`));
}

export function arrayCall(w: Writer): void {
  const { name, length } = w.vector();
  const argument = w.pick([name, `${name}[]`, `${name}[1:${length}]`]);
  if (w.chance(0.35)) {
    const body = ['for (k in 1:length(v)) { u[k] ~ dnorm(v[k], 2) }', w.pick(['return u', 'return (u + v) / 2'])];
    const result = w.name('r');
    w.add(`${result}[1:${length}] <- ${defineFunction(w, 'v', () => body)}(${argument})`);
    w.use(`${result}[${w.between(1, length)}]`);
    w.vectors.push({ name: result, length });
    return;
  }
  const reducer = defineFunction(w, 'v, n', (self) =>
    w.pick([
      ['total <- 0', 'for (k in 1:n) { total <- total + v[k] }', 'return total'],
      ['z ~ dcat(exp(tanh(v)))', 'return v[z] / n'],
      ['for (k in 1:length(v)) { squares[k] <- v[k]^2 }', 'return sqrt(1 + sum(squares[1:n]))'],
      ['if (n == 0) { return 0 }', `observe ${w.number()} ~ dnorm(v[n], 1)`, `return v[n] + ${self}(v, n - 1)`],
    ]),
  );
  const count = w.chance(0.6) ? length : w.define('K', `~ ${w.category(length)}`);
  w.use(w.define('r', `<- ${reducer}(${argument}, ${count})`));
}
