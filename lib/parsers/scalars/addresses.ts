import { notScalar, type IssueTemplate } from '../../core/issues/issue-template.js';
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
    return context.fail(text.includes('@') && /[^\0-\x7f]/.test(text) ? NOT_ASCII : NOT_AN_EMAIL, value);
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

const HTTP_URL = 'an absolute http or https URL';
const NOT_A_URL = notScalar('url', HTTP_URL);
// Only the part before the path can make a URL invalid. It is bounded, since IDNA takes quadratic time.
const ORIGIN = /^https?:\/\/[^/?#\\]{1,2000}(?![^/?#])/i;
// The URL parser would drop or repair these, and the result is the text as it was sent.
const NEEDS_REPAIR = /[\s\p{Cc}]/u;

function isHttpUrl(text: string): boolean {
  const origin = ORIGIN.exec(text)?.[0];
  if (origin === undefined || NEEDS_REPAIR.test(text)) return false;
  // URL.canParse gives wrong answers for non-ASCII hosts in Node 20 once it is optimised.
  try {
    return new URL(origin).host !== '';
  } catch {
    return false;
  }
}

const DOUBLED_SCHEME = notScalar('url', `${HTTP_URL}, with its scheme only once`, { cause: 'doubledScheme' });
const SEVERAL_URLS = notScalar('url', `${HTTP_URL}, and not several with commas between them`, {
  cause: 'several',
});

/** Slips that the URL parser would read as a host such as `https` or `a.example,https`. */
function slipIn(text: string): IssueTemplate | undefined {
  if (/^https?:\/\/(?:[a-z]{2,10}:|https?)\/\//i.test(text)) return DOUBLED_SCHEME;
  // A list of URLs inside a query starts after something else, such as `urls=`.
  const isJoined = /(.)https?:\/\//i.exec(text)?.[1] === ',';
  const host = ORIGIN.exec(text)?.[0].split('@').at(-1);
  return isJoined || host?.includes(',') ? SEVERAL_URLS : undefined;
}

const OCTET = '(?:25[0-5]|2[0-4][0-9]|1[0-9]{2}|[1-9]?[0-9])';
const HOST = `(?:(?:(?![xX][nN]--)[a-zA-Z0-9-]{1,63}\\.){0,20}(?![xX][nN]--)[a-zA-Z][a-zA-Z0-9-]{0,62}|(?:${OCTET}\\.){3}${OCTET})`;
const PORT = '(?:[0-5]?[0-9]{1,4}|6[0-4][0-9]{3}|65[0-4][0-9]{2}|655[0-2][0-9]|6553[0-5])';

/** Reads an absolute `http:` or `https:` URL, trimmed. */
export const url: Parser<string, 'optional'> = define({
  run: (value, context) => {
    const text = typeof value === 'string' ? value.trim() : '';
    const refusal = isHttpUrl(text) ? slipIn(text) : NOT_A_URL;
    return refusal === undefined ? text : context.fail(refusal, value);
  },
  expects: HTTP_URL,
  keepsText: 'trimmed',
  // The format allows hosts and ports that do not exist, and refuses the non-ASCII text that a result may hold.
  schema: ({ side }) =>
    side === 'input'
      ? {
          type: 'string',
          format: 'uri',
          pattern: `^https?://(?![hH][tT][tT][pP][sS]?//|.*,[hH][tT][tT][pP][sS]?://)${HOST}(?::${PORT})?(?:[/?#][!-~]*)?$`,
        }
      : { type: 'string', pattern: '^[hH][tT][tT][pP][sS]?://' },
});
