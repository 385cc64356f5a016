import { notScalar } from '../../core/issues/issue-template.js';
import { INVISIBLE } from '../../core/text/invisible.js';
import type { Parser } from '../../core/types/parser.js';
import { define } from '../parser-object.js';

// The HTML standard's "valid e-mail address".
const LOCAL_PART = "[a-zA-Z0-9.!#$%&'*+/=?^_`{|}~-]+";
const LABEL = '[a-zA-Z0-9](?:[a-zA-Z0-9-]{0,61}[a-zA-Z0-9])?';
const IS_LOCAL_PART = new RegExp(`^${LOCAL_PART}$`);
const IS_LABEL = new RegExp(`^${LABEL}$`);
const NOT_AN_EMAIL = notScalar('email', 'an email address');
const NOT_ASCII = notScalar(
  'email',
  'an email address in ASCII, without accents or letters of other scripts',
  { cause: 'nonAscii' },
);

const PASTED = notScalar('email', 'an email address, without the invisible character that is in it', {
  cause: 'invisible',
});

// Label by label, because one pattern for the whole domain overflows the stack on megabytes of labels.
function isEmail(text: string): boolean {
  const at = text.indexOf('@');
  if (at < 0 || !IS_LOCAL_PART.test(text.slice(0, at))) return false;
  return text
    .slice(at + 1)
    .split('.')
    .every((label) => IS_LABEL.test(label));
}

/** Reads what `<input type=email>` accepts, trimmed. */
export const email: Parser<string, 'optional'> = define({
  run: (value, context) => {
    const text = typeof value === 'string' ? value.trim() : '';
    if (isEmail(text)) return text;
    if (!isEmail(text.replace(/\P{ASCII}+/gu, 'a'))) return context.fail(NOT_AN_EMAIL, value);
    return context.fail(INVISIBLE.test(text) ? PASTED : NOT_ASCII, value);
  },
  expects: 'an email address',
  keepsText: 'trimmed',
  // The format is stricter than HTML (it refuses a@localhost), so a result need not fit it.
  schema: ({ side }) => ({
    type: 'string',
    ...(side === 'input' && { format: 'email' }),
    pattern: `^${LOCAL_PART}@${LABEL}(?:\\.${LABEL})*$`,
  }),
});
