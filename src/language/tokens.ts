// The parser's view of the text: look ahead, take a token, or fail with a message.
import { describePosition, type Position, Problem } from '../problem/problem.js';
import { Lexer, type Token } from './lexer.js';
import { nestingLimit, nestingProblem } from './limits.js';

const closers: Readonly<Record<string, string>> = { '(': ')', '[': ']', '{': '}' };
const longestQuoted = 60;

export class Tokens {
  private readonly lexer: Lexer;
  private readonly ahead: Token[] = [];
  private nesting = 0;

  constructor(text: string, origin?: Position) {
    this.lexer = new Lexer(text, origin);
  }

  peek(distance = 0): Token {
    while (this.ahead.length <= distance) this.ahead.push(this.lexer.next());
    return this.ahead[distance];
  }

  /** Whether the next tokens are these. */
  sees(...texts: string[]): boolean {
    return texts.every((text, distance) => this.peek(distance).text === text);
  }

  take(): Token {
    const token = this.peek();
    this.ahead.shift();
    return token;
  }

  accept(text: string): boolean {
    const isNext = this.peek().text === text;
    if (isNext) this.take();
    return isNext;
  }

  skipSemicolons(): void {
    while (this.sees(';')) this.take();
  }

  expect(text: string, purpose: string): Token {
    return this.sees(text) ? this.take() : this.fail(`"${text}" ${purpose}`);
  }

  expectName(expected: string): Token {
    return this.peek().kind === 'name' ? this.take() : this.fail(expected);
  }

  fail(expected: string, hint?: string): never {
    const { kind, text, at } = this.peek();
    const found = kind === 'end' ? 'the end of the text' : `"${text.slice(0, longestQuoted)}"`;
    throw new Problem('syntax-error', `Expected ${expected}, but found ${found}.${hint ? ` ${hint}` : ''}`, at);
  }

  /** Every recursion of the parser goes through here. */
  nested<Result>(read: () => Result): Result {
    if (++this.nesting > nestingLimit) throw nestingProblem(this.peek().at);
    const result = read();
    this.nesting--;
    return result;
  }

  /** Reads what stands between a bracket and its partner. */
  enclosed<Result>(opener: '(' | '[' | '{', purpose: string, read: () => Result): Result {
    const { at } = this.expect(opener, purpose);
    const result = this.nested(read);
    if (this.accept(closers[opener])) return result;
    const place = at.node === undefined ? `on ${describePosition(at)}, column` : 'at column';
    return this.fail(`"${closers[opener]}" to close the "${opener}" ${place} ${at.column}`, this.closingHint(opener));
  }

  /** One or more items with commas between them. */
  separated<Item>(read: () => Item): Item[] {
    const items = [read()];
    while (this.accept(',')) items.push(read());
    return items;
  }

  private closingHint(opener: string): string {
    if (opener === '{') return 'A closing brace is missing.';
    if (this.sees('=')) return 'Write == to compare. Only the parameters of a distribution can be named.';
    if (this.sees('<-')) return 'To compare with a negative number, put a space between < and -.';
    return this.peek().kind === 'end' ? '' : 'A comma, an operator or a closing bracket is missing.';
  }
}
