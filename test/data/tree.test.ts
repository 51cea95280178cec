import { expect, test } from 'vitest';
import { combineData } from '../../src/data/read.js';
import { file, plain, problemOf } from './support.js';

const tree = "[&R] ((Pan_paniscus:1.5,'O''Hara':0.5[fossil])0.98:2,\nGorilla:3.4999999);";

test('gives branches in pre-order, with living tips at the age 0', () => {
  expect(plain(file('tree.txt', tree))).toEqual({
    branches: 4,
    parent: [0, 1, 1, 0],
    children: [2, 0, 0, 0],
    length: [2, 1.5, 0.5, 3.4999999],
    age: [1.5, 0, 1, 0],
    rootAge: 3.5,
    tip: [null, 'Pan_paniscus', "O'Hara", 'Gorilla'],
  });
});

test('keeps the length above the root, and invents none', () => {
  expect(plain(file('a.nwk', '(a:1,b:1):4;')).rootLength).toBe(4);
  expect(plain(file('a.nwk', '(,,)'))).toEqual({ branches: 3, parent: [0, 0, 0], children: [0, 0, 0], tip: [1, 2, 3] });
});

test('reads a tree deeper than the call stack', () => {
  const depth = 50_000;
  expect(file('a.nwk', `${'('.repeat(depth)}a${':1)'.repeat(depth)};`).get('rootAge').values[0]).toBe(depth);
});

test.each([
  ['(a:1,5,b:2,5);', /decimal mark/],
  ['(a:1,b:x);', /length of a branch/],
  ['((a:1,b:1):1,c:2', /cut short/],
  ['(a,b);(a,b);', /one tree/],
  ['(a,a);', /Two tips/],
  ['#NEXUS\nbegin trees;', /NEXUS/],
])('refuses %j', (text, detail) => expect(problemOf(() => file('a.nwk', text)).detail).toMatch(detail));

const withTable = (table: string) => combineData([file('a.csv', table), file('a.nwk', tree)]);

test.each(['tip', 'species'])('with a table whose column %s names the tips, tip is the row', (name) => {
  const data = withTable(`${name},mass\nO'Hara,70\nPongo,60\nGorilla,160\nPan paniscus,40`);
  const masses = Array.from(data.get('tip').values, (row) => data.get('mass').values[row - 1]);
  expect(masses).toEqual([undefined, 40, 70, 160]);
});

test('a table of tips needs each tip once, in one order', () => {
  const table = "tip,a\nGorilla,1\nO'Hara,2\nPan_paniscus,3";
  expect(problemOf(() => withTable(table.replace('Gorilla', 'Gorila'))).detail).toMatch(/lacks the tip "Gorilla"/);
  expect(problemOf(() => withTable(`${table}\nGorilla,4`)).detail).toMatch(/"Gorilla" twice/);
  const files = [
    file('a.nwk', tree),
    file('a.csv', table),
    file('b.csv', "tip,b\nO'Hara,2\nGorilla,1\nPan_paniscus,3"),
  ];
  expect(problemOf(() => combineData(files)).code).toBe('conflicting-data');
});
