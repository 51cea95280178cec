import { expect, test } from 'vitest';
import { readData, readInitsFile } from '../../src/data/read.js';
import { plain, problemOf, runR } from './support.js';

const read = (text: string) => plain(readData(text));
const byRow = [
  [1, 2, 3],
  [4, 5, 6],
];
const byColumn = [
  [1, 3, 5],
  [2, 4, 6],
];

test.each([
  ['"x" <-\nc(1, NA, -2.5e-3)', [1, null, -0.0025]],
  ['`x` = 5L; # five', 5],
  ["'x' <- c(5)", [5]],
  ['x <- c(-1:1, 3:2, TRUE, F, - 4, -Inf, NA_integer_)', [-1, 0, 1, 3, 2, 1, 0, -4, -Infinity, null]],
  ['x <- c(a = 1, "b" = c(2, 3))', [1, 2, 3]],
  ['x <- as.integer(c(1.9, -1.9))', [1, -1]],
  ['x <- rep(1:2, 2, each = 2)', [1, 1, 2, 2, 1, 1, 2, 2]],
  ['x <- integer(0)', []],
  ['“x” ←\u00a0c(−1, –2)', [-1, -2]],
  ['x <- structure(c(2L, NA, 1L), .Label = c("z − \\"1\\"", "\\u00e9"), class = "factor")', ['é', null, 'z − "1"']],
  ['x <- structure(c(1, 2, 3, 4, 5, 6), .Dim = c(2, 3))', byColumn],
  ['x <- structure(.Data = c(1, 2, 3, 4, 5, 6), .Dim = as.integer(c(2, 3)))', byColumn],
  ['x <- matrix(1:6, ncol = 3)', byColumn],
  ['x <- matrix(1:6, 2, byrow = TRUE)', byRow],
  ['x <- array(NA, c(1, 2))', [[null, null]]],
  ['list(x = structure(.Data = c(1, 2, 3, 4, 5, 6), .Dim = c(2, 3)))', byRow],
  ['Data\nlist(x = structure(.Data = c(1, 2, 3, 4), .Dim = c(2, 1, 2)))', [[[1, 2]], [[3, 4]]]],
  ['list(x = structure(c(1, 2, 3, 4, 5, 6), .Dim = c(2L, 3L)))', byColumn],
  ['list(x = structure(c(1, 2, 3, 4, 5, 6), dim = c(2, 3)))', byColumn],
  ['.RNG.name <- "base::Super-Duper"\n.RNG.seed <- 1\nx <- 2', 2],
])('reads %j', (text, x) => expect(read(text)).toEqual({ x }));

test.each([
  ['list(x = structure(c(1, 2, 3, 4), .Dim = c(2, 2)))', /by row, as in WinBUGS, or by column/],
  ['d <- list(x = structure(.Data = c(1, 2, 3, 4), .Dim = c(2, 2)))', /by row, as in WinBUGS, or by column/],
  ['x <- structure(1:5, .Dim = 2:3)', /2 x 3 call for 6 values, but there are 5/],
  ['x <- matrix(1:2, 2, 2)', /call for 4 values/],
  ['x <- c(matrix(1:4, 2, byrow = TRUE))', /found an array/],
  ['x <- rep(1:2, c(2, 3))', /one number as times/],
  ['x <- rep(1, length.out = 3)', /length.out is not read/],
  ['x <- structure(3L, levels = c("a", "b"))', /from 1 to 2/],
  ['x <- rnorm(5)', /rnorm\(\) is R code/],
  ['x <- c(1 2)', /found "2\)"/],
  ['x <- 1\nx <- 2', /twice/],
  ['x <- 1:1e12', /limit/],
  ['x <- rep(rep(0, 2000), 2000)', /limit/],
  [`x <- ${'c('.repeat(9999)}`, /limit/],
])('refuses the text %# and names the variable', (text, detail) => {
  expect(problemOf(() => read(text))).toMatchObject({ variable: 'x', detail: expect.stringMatching(detail) });
});

test('does not stop reading at arithmetic or a decimal comma', () => {
  expect(problemOf(() => read('a <- 1\nb <- 5 - 2'))).toMatchObject({ line: 2, column: 8 });
  expect(problemOf(() => read('a <- 1\rb <- 1,5'))).toMatchObject({ line: 2, column: 7 });
});

test('reads lists and rectangular tables from one WinBUGS file', () => {
  const text = 'list(N = 2)\nt[] Y[ ,2]\tY[,1]\n1 2.5 NA\n\n2 4 3\nEND\nZ[,1,1] Z[,2,1]\n7 8\nEND\n';
  expect(read(text)).toEqual({
    N: 2,
    t: [1, 2],
    Y: [
      [null, 2.5],
      [3, 4],
    ],
    Z: [[[7], [8]]],
  });
  expect(problemOf(() => read('Y[,1] Y[,3]\n1 2\nEND')).detail).toMatch(/lacks the column Y\[,2\]/);
});

test.each([
  'list(mu = 1)\nlist(mu = 2)',
  'inits <- list(list(mu = 1), list(mu = 2))',
  '[{"mu": 1}, {"mu": 2, ".RNG.name": "base::Wichmann-Hill"}]',
])('%j gives initial values by chain', (text) => {
  expect(readInitsFile('inits', Buffer.from(text)).map(plain)).toEqual([{ mu: 1 }, { mu: 2 }]);
});

test('reads what R itself dumps and writes', (context) => {
  const script = `
    cube <- array((1:24) / 8, 2:4); named <- matrix(c(1L, NA, 3:6), 2, dimnames = list(c("a", "b"), NULL))
    group <- factor(c("low", "high", NA), c("low", "high")); text <- matrix(c("a", "b'", "c", NA), 2)
    flags <- c(TRUE, NA); series <- ts(c(1.5, 2), start = 1990); scaled <- scale(c(1, 2, 3))
    values <- mget(c("cube", "named", "group", "text", "flags", "series", "scaled"))
    frame <- data.frame(dose = c(0.5, NA, 1e-20), site = c("a b", "c,d", NA), ok = c(TRUE, FALSE, NA))
    shown <- function(code) paste(capture.output(code), collapse = "\\n")
    reply(list(values = values, frame = as.list(frame),
      dumps = c(shown(dump(names(values), "")), shown(dput(values)), shown(dump("values", ""))),
      tables = c(shown(dump("frame", "")), shown(dput(frame)), shown(write.csv(frame)), shown(write.csv2(frame)),
        shown(write.table(frame)), shown(write.table(frame, sep = "\\t", quote = FALSE, row.names = FALSE, na = "")))))`;
  const { values, frame, dumps, tables } = runR(context, [], script);
  expect(dumps.map(read)).toEqual(Array(3).fill({ ...values, flags: [1, null] }));
  expect(tables.map(read)).toEqual(Array(6).fill({ ...frame, ok: [1, 0, null] }));
});
