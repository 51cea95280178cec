import { expect, it } from 'vitest';
import { evaluateAt } from './support.js';

it.each([
  ['a recursion with no end', 'function f(n) { return f(n + 1) } model { r <- f(0) }'],
  [
    'a shallow and wide recursion',
    'function f(n) { if (n) { return f(n - 1) + f(n - 1) }; return 1 } model { r <- f(60) }',
  ],
  ['a long loop', 'model { for (k in 1:1e9) { x[k] <- k } }'],
])('%s ends in a limit', (_, model) => {
  expect(() => evaluateAt(model)).toThrow('limit');
});
