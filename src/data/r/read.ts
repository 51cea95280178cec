// R dumps and WinBUGS files: assignments, lists and rectangular tables, in any sequence.
import { isAscii } from 'node:buffer';
import { cleanText } from '../../language/clean-text.js';
import type { DataArray, DataSet } from '../data-set.js';
import { rectangularHeader } from '../table/layout.js';
import { readTable } from '../table/read.js';
import { hash } from '../text/ascii.js';
import { Scanner } from '../text/scanner.js';
import { tidy } from '../values/spelling.js';
import { define, isGeneratorSetting } from '../values/variables.js';
import { arrayOf, type Setting } from './array.js';
import { ExpressionReader } from './expression.js';
import { takeName } from './tokens.js';
import type { List, Vector } from './value.js';

/** Undoes typesetting outside strings and comments. */
function retyped(bytes: Buffer): Buffer {
  if (isAscii(bytes)) return bytes;
  const retype = (piece: string): string =>
    /^["#]/.test(piece) ? piece : cleanText(piece).replace(/[“”„]/g, '"').replace(/[‘’]/g, "'");
  return Buffer.from(bytes.toString().replace(/"[^"\r\n]*"|#[^\r\n]*|[\u0080-\uffff]+/g, retype));
}

class FileReader {
  /** Assignments share the first. Each list and table has its own. */
  private readonly sets = [new Map<string, DataArray>()];
  private readonly scanner: Scanner;
  private readonly expressions: ExpressionReader;

  constructor(
    bytes: Buffer,
    private readonly byChain: boolean,
  ) {
    this.scanner = new Scanner(retyped(bytes), 'bad-data', hash);
    this.expressions = new ExpressionReader(this.scanner);
  }

  read(): DataSet[] {
    const { scanner } = this;
    while (scanner.peek() >= 0) {
      if (scanner.take(';')) continue;
      const next = scanner.ahead();
      // The examples of WinBUGS put a heading above each list.
      const heading = /^(data|inits):?\s+(?=list\s*\()/i.exec(next);
      if (heading) scanner.at += Buffer.byteLength(heading[0]);
      else if (rectangularHeader.test(next)) readTable(scanner, this.sets[this.sets.length - 1]);
      else if (/^(list|structure)\s*\(/.test(next)) this.readBareList();
      else this.readAssignment();
    }
    return this.sets.length > 1 && this.sets[0].size === 0 ? this.sets.slice(1) : this.sets;
  }

  private readBareList(): void {
    const { scanner } = this;
    const offset = scanner.at;
    const value = this.expressions.value();
    if (!('items' in value)) throw scanner.problem('This value has no name. Write name <- before it.', offset);
    this.addList(value, 'bare-list');
  }

  private readAssignment(): void {
    const { scanner } = this;
    const offset = scanner.at;
    const name = takeName(scanner);
    if (!name || !(scanner.take('<-') || scanner.take('='))) {
      scanner.at = offset;
      throw scanner.unexpected('an assignment such as x <- c(1, 2), or list(...)');
    }
    scanner.locating(offset, name, () => {
      const value = this.expressions.value();
      if ('items' in value) this.addList(value, 'assigned-list');
      else this.add(this.sets[0], name, value, 'assignment');
    });
  }

  private addList({ items }: List, setting: Setting): void {
    const { scanner } = this;
    if (this.byChain && items.length > 0 && items.every(({ value }) => 'items' in value)) {
      for (const { value } of items) this.addList(value as List, setting);
      return;
    }
    const variables = new Map<string, DataArray>();
    this.sets.push(variables);
    for (const { name, value, offset } of items) {
      scanner.locating(offset, name, () => {
        if ('items' in value) throw scanner.problem('A list within a list is not data. Name each vector.', offset);
        if (!name) throw scanner.problem('This item of the list has no name.', offset);
        this.add(variables, name, value, setting);
      });
    }
  }

  private add(variables: Map<string, DataArray>, name: string, vector: Vector, setting: Setting): void {
    if (!isGeneratorSetting(name)) define(variables, tidy(name), arrayOf(name, vector, setting, this.scanner));
  }
}

/** A set for each list, with `byChain` for each list in a list of lists too. */
export function readR(bytes: Buffer, byChain: boolean): DataSet[] {
  return new FileReader(bytes, byChain).read();
}
