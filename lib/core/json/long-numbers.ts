// Every number of up to 15 digits survives being a double.
const LONG = 16;
const [QUOTE, BACKSLASH] = [34, 92];

const isDigitOrPoint = (code: number): boolean => (code ^ 48) < 10 || code === 46;
const NUMBER = /-?\d[\d.e+-]*/iy;
// An exponent of -100 or less is on its way to 0.
const LONG_OR_TINY = /[\d.]{16}|e-\d{3}/i;

/** A short number such as `1e+16` is past the integers that a double holds too. */
function isAtRisk(number: string): boolean {
  if (LONG_OR_TINY.test(number)) return true;
  const size = /e/i.test(number) ? Math.abs(Number(number)) : 0;
  return size > Number.MAX_SAFE_INTEGER && size < Infinity;
}

function numberAt(text: string, start: number): string | undefined {
  NUMBER.lastIndex = start;
  return NUMBER.exec(text)?.[0];
}

/** Whether `JSON.parse` may have rounded the number that is written so. */
export function isLongNumber(text: string): boolean {
  return numberAt(text, 0) === text && isAtRisk(text);
}

// Written out, so that V8 skips through the text in strides. With a count it takes twenty times as long.
const LONG_RUN = new RegExp('[\\d.]'.repeat(LONG), 'g');

function hasLongRun(text: string): boolean {
  LONG_RUN.lastIndex = 0;
  while (LONG_RUN.test(text)) {
    // What follows a quote or a letter is inside a string, as an id or a hash often is.
    if (!/["\w]/.test(text.charAt(LONG_RUN.lastIndex - LONG - 1))) return true;
    while (isDigitOrPoint(text.charCodeAt(LONG_RUN.lastIndex))) LONG_RUN.lastIndex++;
  }
  return false;
}

// What comes after the digits tells a number from the middle of a UUID or hash.
const EXPONENT = /\d[eE](?:\+?\d|-\d{3})\d*(?:[\s,\]}]|$)/;

/** A quick look at JSON text, which may say yes for what is only inside a string. */
export function mayHoldLongNumber(text: string): boolean {
  return hasLongRun(text) || EXPONENT.test(text);
}

const COLON = /\s*:\s*/y;

/** Whether a long number may stand right under this key. */
export function hasLongNumberUnder(key: string, text: string): boolean {
  // Without the opening quote, since the search stops at each first character.
  const written = JSON.stringify(key).slice(1);
  for (let at = text.indexOf(written); at >= 0; at = text.indexOf(written, at + 1)) {
    COLON.lastIndex = at + written.length;
    if (COLON.test(text) && isAtRisk(numberAt(text, COLON.lastIndex) ?? '')) return true;
  }
  return false;
}

/** What the text holds, with each long number as a string. Node 20's reviver is not given the source text. */
export function parseKeepingDigits(text: string): unknown {
  const pieces: string[] = [];
  let copied = 0;
  let inString = false;
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code === QUOTE) inString = !inString;
    else if (inString) index += code === BACKSLASH ? 1 : 0;
    else if (isDigitOrPoint(code) || code === 45) {
      const number = numberAt(text, index) ?? ' ';
      if (isAtRisk(number)) {
        pieces.push(text.slice(copied, index), `"${number}"`);
        copied = index + number.length;
      }
      index += number.length - 1;
    }
  }
  return pieces.length === 0 ? undefined : JSON.parse(pieces.join('') + text.slice(copied));
}

/** The text, if it may be needed for its digits. Keeping any other as long as its request would slow every collection. */
export function textForDigits(text: string): string | undefined {
  return mayHoldLongNumber(text) ? text : undefined;
}
