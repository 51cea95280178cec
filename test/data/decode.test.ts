import { expect, test } from 'vitest';
import { decodeText } from '../../src/data/decode.js';
import { file, plain, problemOf } from './support.js';

const text = 'site,cost\nZürich – “Süd”,5\n';
const utf16 = (content: string) => Buffer.from(content, 'utf16le');

test.each([
  ['UTF-8', Buffer.from(text)],
  ['UTF-8 with a mark', Buffer.from(`\ufeff${text}`)],
  ['UTF-16LE', utf16(`\ufeff${text}`)],
  ['UTF-16BE', utf16(`\ufeff${text}`).swap16()],
  ['UTF-16LE without a mark', utf16(text)],
  ['UTF-16BE without a mark', utf16(text).swap16()],
  ['Windows-1252', Buffer.from('site,cost\nZ\xfcrich \x96 \x93S\xfcd\x94,5\n', 'latin1')],
])('decodes %s and leaves the bytes as they were', (_, bytes) => {
  const before = Buffer.from(bytes);
  expect(decodeText(bytes)).toBe(text);
  expect(bytes).toEqual(before);
});

test.each([
  ['Windows-1251', '\xcc\xee\xf1\xea\xe2\xe0'],
  ['GBK', '\xc4\xd0'],
  ['a stray byte among UTF-8', 'Z\xfcrich Gen\xc3\xa8ve'],
])('%s is refused in a label and passed over in a comment', (_, bytes) => {
  const problem = problemOf(() => file('a.csv', Buffer.from(`n,site\n1,Bern\n2,${bytes}\n`, 'latin1')));
  expect(problem).toMatchObject({ code: 'bad-encoding', line: 3, variable: 'site' });
  expect(plain(file('a.R', Buffer.from(`# ${bytes}\nn <- 2`, 'latin1')))).toEqual({ n: 2 });
});

test.each([
  ['PK\x03\x04\x14\0', /spreadsheet/],
  ['\x1f\x8b\x08\0', /RData/],
  ['\xff\xfe\0\0a\0\0\0', /UTF-32/],
  ['\xff\xfea\0b', /half a character/],
])('says what %j is', (bytes, message) => {
  expect(problemOf(() => decodeText(Buffer.from(bytes, 'latin1'))).detail).toMatch(message);
});
