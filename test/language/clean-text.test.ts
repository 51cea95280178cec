import { expect, it } from 'vitest';
import { meaningOf, problemOf } from './support.js';

const clean = 'model {\n  # a comment\n  effect ~ dnorm(-1, 1.0E-3)\n  fit <- (effect <= 2) * effect^2 / 3\n}\n';

it.each([
  ['a byte-order mark', 'model', '\ufeffmodel'],
  ['CRLF', '\n', '\r\n'],
  ['CR alone', '\n', '\r'],
  ['no-break spaces', ' ', '\u00a0'],
  ['zero-width spaces', 'dnorm', 'dn\u200borm'],
  ['minus signs', '-', '\u2212'],
  ['en dashes', '-', '\u2013'],
  ['tilde operators', '~', '\u223c'],
  ['small tildes', '~', '\u02dc'],
  ['arrows', '<-', '\u2190'],
  ['asterisk operators', '*', '\u2217'],
  ['modifier circumflexes', '^', '\u02c6'],
  ['one sign for <=', '<=', '\u2264'],
  ['ligatures', 'ff', '\ufb00'],
  ['full-width brackets', '(', '\uff08'],
  ['anything in a comment', 'a comment', '\u201cσ²\u201d \u2014 \ufffd'],
])('reads a model with %s as the clean one', (_change, from, to) => {
  expect(meaningOf(clean.replaceAll(from, to))).toEqual(meaningOf(clean));
});

it.each([
  ['^2', '²', 'superscript'],
  ['-1', '\u20141', 'long dash'],
  ['-1', '\u00ad1', 'soft hyphen'],
  ['fit', 'σ', 'A name starts with'],
  ['effect ~', 'effect\u0303', 'U+0303'],
  ['model', 'm\0o\0d\0e\0l\0', 'encoding'],
])('does not guess where %s has become %j', (from, to, phrase) => {
  expect(problemOf(clean.replace(from, to))?.detail).toContain(phrase);
});
