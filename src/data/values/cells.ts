// The values of one variable as a reader meets them: numbers, and texts whose meaning is settled once all are in.

/** A text, and the first cell that holds it. */
export interface TextCell {
  readonly text: string;
  readonly index: number;
  /** Where that cell stands in the input. */
  readonly offset: number;
}

export class Cells {
  length = 0;
  /** Each distinct text once. */
  readonly texts: TextCell[] = [];
  private numbers: Float64Array;
  /** For each cell, its place in `texts` from 1, or 0 for a number. Variables with no text never have it. */
  private places: Int32Array | undefined;
  private placeOfText: Map<string, number> | undefined;

  /** With the right capacity, the numbers are written once and never copied. */
  constructor(capacity = 1) {
    this.numbers = new Float64Array(capacity);
  }

  addNumber(value: number): void {
    if (this.length === this.numbers.length) this.grow();
    this.numbers[this.length++] = value;
  }

  addText(text: string, offset: number): void {
    this.addNumber(Number.NaN);
    this.places ??= new Int32Array(this.numbers.length);
    this.placeOfText ??= new Map();
    let place = this.placeOfText.get(text);
    if (place === undefined) {
      place = this.texts.push({ text, index: this.length - 1, offset });
      this.placeOfText.set(text, place);
    }
    this.places[this.length - 1] = place;
  }

  addFrom(other: Cells, index: number): void {
    const place = other.placeAt(index);
    if (place < 0) this.addNumber(other.numbers[index]);
    else this.addText(other.texts[place].text, other.texts[place].offset);
  }

  /** The place in `texts` of a cell's text, or -1 for a number. */
  placeAt(index: number): number {
    return this.places ? this.places[index] - 1 : -1;
  }

  /** The numbers, with NaN for each text, in an array that has its buffer to itself. */
  values(): Float64Array {
    if (this.length < this.numbers.length) this.numbers = this.numbers.slice(0, this.length);
    return this.numbers;
  }

  private grow(): void {
    const { numbers, places } = this;
    this.numbers = new Float64Array(2 * numbers.length + 6);
    this.numbers.set(numbers);
    if (!places) return;
    this.places = new Int32Array(this.numbers.length);
    this.places.set(places.subarray(0, numbers.length));
  }
}
