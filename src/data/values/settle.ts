// Decides whether a variable holds numbers or labels. One stray word must never turn measurements into codes.
import { elementName, indicesAt } from '../../math/array.js';
import { Problem } from '../../problem/problem.js';
import type { DataArray } from '../data-set.js';
import { quoted, type Scanner } from '../text/scanner.js';
import type { Cells, TextCell } from './cells.js';
import { levelsOf } from './levels.js';
import { type DecimalMark, isAmount, numberIn, tidy } from './spelling.js';

interface Source {
  readonly scanner?: Scanner;
  /** Tables have one, and may have thousands marks too. */
  readonly mark?: DecimalMark;
}

interface Reading {
  readonly cell: TextCell;
  readonly label: string;
  readonly number: number | undefined;
}

/** Identifiers such as 12a, 12b, 14c and 13 are labels, though a few of them are whole numbers. */
function areIdentifiers(numbers: readonly number[], labels: readonly Reading[]): boolean {
  return (
    labels.length >= 3 &&
    numbers.length < labels.length &&
    numbers.every((number) => Number.isSafeInteger(number) && number >= 0) &&
    !labels.some(({ label }) => isAmount(label))
  );
}

function fillTexts(cells: Cells, numberOf: (place: number) => number): void {
  const values = cells.values();
  for (let index = 0; index < values.length; index++) {
    const place = cells.placeAt(index);
    if (place >= 0) values[index] = numberOf(place);
  }
}

/** Every cell that is not missing as a label, the numbers among them too. */
function coded(name: string, cells: Cells, readings: readonly Reading[]): string[] {
  const values = cells.values();
  const labels: string[] = [];
  const placeOfReading = readings.map(({ label, number }) => (Number.isNaN(number) ? -1 : labels.push(label) - 1));
  const places = new Int32Array(values.length);
  for (let index = 0; index < values.length; index++) {
    const place = cells.placeAt(index);
    if (place >= 0) places[index] = placeOfReading[place];
    else places[index] = Number.isNaN(values[index]) ? -1 : labels.push(String(values[index])) - 1;
  }
  const { levels, codes } = levelsOf(name, labels);
  for (let index = 0; index < values.length; index++) {
    values[index] = places[index] < 0 ? Number.NaN : codes[places[index]];
  }
  return levels;
}

export function settle(name: string, shape: readonly number[], cells: Cells, source: Source = {}): DataArray {
  const values = cells.values();
  if (cells.texts.length === 0) return { shape, values };
  const { scanner, mark } = source;
  const readings = cells.texts.map((cell): Reading => {
    const label = scanner ? scanner.locating(cell.offset, name, () => tidy(cell.text)) : tidy(cell.text);
    return { cell, label, number: numberIn(label, mark ?? '.', mark !== undefined) };
  });
  fillTexts(cells, (place) => readings[place].number ?? Number.NaN);
  const labels = readings.filter(({ number }) => number === undefined);
  if (labels.length === 0) return { shape, values };

  const element = (index: number): string => elementName(name, indicesAt(shape, index));
  const refusal = ({ cell, label }: Reading, rest: string): Problem =>
    new Problem('text-in-numbers', `${element(cell.index)} is the text ${quoted(label)}${rest}`, {
      ...scanner?.positionOf(cell.offset),
      variable: name,
    });
  if (shape.length === 0) throw refusal(labels[0], ', and a single value has to be a number.');
  const numbers: number[] = [];
  for (let index = 0; index < values.length && numbers.length < labels.length; index++) {
    if (!Number.isNaN(values[index])) numbers.push(values[index]);
  }
  const asLabels = `If ${name} holds labels, start each with a letter.`;
  if (numbers.length > 0 && !areIdentifiers(numbers, labels)) {
    const example = `${element(values.findIndex((value) => !Number.isNaN(value)))} is the number ${numbers[0]}`;
    const remedy = mark ? 'a plain number or NA, or delete the row if it is not data' : 'a number or a missing value';
    throw refusal(labels[0], `, but ${example}. Write ${remedy}. ${asLabels}`);
  }
  if (labels.every(({ label }) => isAmount(label))) {
    throw refusal(labels[0], `, which is not a plain number. Write numbers without units or signs. ${asLabels}`);
  }
  // R reads a column of T and F as logical.
  if (labels.length === 2 && ['TF', 'FT'].includes(labels[0].label + labels[1].label)) {
    fillTexts(cells, (place) => readings[place].number ?? Number(readings[place].label === 'T'));
    return { shape, values };
  }
  return { shape, values, levels: coded(name, cells, readings) };
}
