// By hand, because the message of JSON.parse quotes the text, and often has no position.

const SPACE = /[ \t\n\r]*/y;
const SCALAR = /true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y;
const START_OF_SCALAR = /(?:t(?:ru?)?|f(?:a(?:ls?)?)?|n(?:ul?)?|-|-?\d+(?:\.|(?:\.\d+)?[eE][+-]?))$/y;
// One piece at a time, since a pattern for a whole string overflows the stack on megabytes of escapes.
// eslint-disable-next-line no-control-regex -- JSON forbids them in a string
const STRING_PIECE = /[^"\\\0-\x1f]+|\\["\\/bfnrt]|\\u[\da-fA-F]{4}/y;
const START_OF_ESCAPE = /\\(?:u[\da-fA-F]{0,3})?$/y;

class Scanner {
  position = 0;

  constructor(private readonly text: string) {}

  private skip(pattern: RegExp): boolean {
    pattern.lastIndex = this.position;
    const matches = pattern.test(this.text);
    if (matches) this.position = pattern.lastIndex;
    return matches;
  }

  private take(character: string | undefined): boolean {
    if (this.text.charCodeAt(this.position) <= 32) this.skip(SPACE);
    const matches = character !== undefined && this.text[this.position] === character;
    if (matches) this.position++;
    return matches;
  }

  private restOfString(): boolean {
    while (this.skip(STRING_PIECE));
    return !this.skip(START_OF_ESCAPE) && this.text[this.position] === '"' && this.take('"');
  }

  /** Goes as far as the text is JSON. */
  scan(): void {
    const closers: string[] = [];
    do {
      if (closers.at(-1) === '}' && !(this.take('"') && this.restOfString() && this.take(':'))) return;
      const closer = this.take('{') ? '}' : this.take('[') ? ']' : undefined;
      if (closer !== undefined && !this.take(closer)) {
        closers.push(closer);
        continue;
      }
      if (closer === undefined) {
        if (!(this.take('"') ? this.restOfString() : !this.skip(START_OF_SCALAR) && this.skip(SCALAR)))
          return;
      }
      while (this.take(closers.at(-1))) closers.pop();
      if (closers.length === 0 || !this.take(',')) return;
    } while (closers.length > 0);
  }
}

/** What JSON text holds, or `undefined` if it is none. */
export function jsonIn(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** Says where text that is no JSON goes wrong, without quoting any of it. */
export function syntaxErrorIn(text: string): string {
  let length = text.length;
  while (length > 0 && ' \t\n\r'.includes(text.charAt(length - 1))) length--;
  const sent = text.slice(0, length);
  const scanner = new Scanner(sent);
  scanner.scan();
  const { position } = scanner;
  let line = 1;
  let lineStart = 0;
  for (let end = sent.indexOf('\n'); end >= 0 && end < position; end = sent.indexOf('\n', end + 1)) {
    line++;
    lineStart = end + 1;
  }
  const place = `in line ${line}, column ${position - lineStart + 1}`;
  if (position < sent.length) return `${place}, it has an unexpected character at position ${position}`;
  return line === 1 ? 'it ends too early' : `it ends too early, ${place}`;
}
