import { notScalar } from '../../core/issues/issue-template.js';
import type { Parser } from '../../core/types/parser.js';
import { define } from '../parser-object.js';
import { offsetsOf } from './zone-offsets.js';

const TIME_ZONE = 'an IANA time zone such as Europe/Berlin';
const NOT_A_ZONE = notScalar('timeZone', TIME_ZONE);

const NAME = /^[a-z][\w+/-]{1,63}$/i;
// Runtimes also know offsets and ICU's own abbreviations, by which BST is Bangladesh.
const NOT_IANA = /^(?!utc|uct|gmt|[cemw]et|[emh]st|prc|ro[ck])[a-z]{3}$|^systemv\//i;

/** Reads an IANA name that the runtime knows, such as `'Asia/Kolkata'`, and keeps its spelling. */
export const timeZone: Parser<string, 'optional'> = define({
  run: (value, context) => {
    const name = typeof value === 'string' ? value.trim() : '';
    return NAME.test(name) && !NOT_IANA.test(name) && offsetsOf(name)
      ? name
      : context.fail(NOT_A_ZONE, value);
  },
  expects: TIME_ZONE,
  keepsText: 'trimmed',
  schema: () => ({ type: 'string', description: `Must be ${TIME_ZONE}.` }),
});
