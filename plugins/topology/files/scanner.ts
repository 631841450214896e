import { quote } from 'pcepkit';
import { mistake, type Value } from './draft.js';

/** Walks through text with sticky patterns, passing over blanks and comments. */
export class Scanner {
  at = 0;

  /** `comment` matches one comment. */
  constructor(
    readonly text: string,
    private readonly comment = /#.*/y,
  ) {
    this.skip(0);
  }

  /** The next character; undefined at the end. */
  get next(): string | undefined {
    return this.text[this.at];
  }

  /** Moves on by `length` characters, and then to the next that matters. */
  skip(length: number): void {
    this.at += length;
    for (let char = this.next; char !== undefined; char = this.next) {
      if (char <= ' ' || (char > '~' && !char.trim())) this.at++;
      else if ((char === '#' || char === '/') && this.matches(this.comment)) this.at = this.comment.lastIndex;
      else return;
    }
  }

  accept(char: string): boolean {
    if (this.next !== char) return false;
    this.skip(1);
    return true;
  }

  expect(char: string, what = `"${char}"`): void {
    if (!this.accept(char)) throw this.unexpected(what);
  }

  take(pattern: RegExp, what: string): Value & { readonly text: string } {
    if (!this.matches(pattern)) throw this.unexpected(what);
    const token = { at: this.at, text: this.text.slice(this.at, pattern.lastIndex) };
    this.skip(token.text.length);
    return token;
  }

  unexpected(what: string): Error {
    if (this.next === undefined) return mistake(this.at, `the file is cut short: expected ${what}`);
    const [found] = /^\S*/.exec(this.text.slice(this.at, this.at + 20))!;
    return mistake(this.at, `expected ${what}, not ${quote(found)}`);
  }

  private matches(pattern: RegExp): boolean {
    pattern.lastIndex = this.at;
    return pattern.test(this.text);
  }
}
