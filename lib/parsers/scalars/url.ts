import type { Context, Failed } from '../../core/call/context.js';
import { notScalar } from '../../core/issues/issue-template.js';
import { INVISIBLE } from '../../core/text/invisible.js';
import { mistake } from '../../core/text/mistakes.js';
import { alternatives } from '../../core/text/text.js';
import type { JsonSchema } from '../../core/types/json-schema.js';
import type { Parser } from '../../core/types/parser.js';
import { define } from '../parser-object.js';

// Only the part before the path can make a URL invalid. It is bounded, since IDNA takes quadratic time.
const ORIGIN = /^[a-z][a-z\d+.-]*:\/\/([^/?#\\]{0,2000})(?![^/?#])/i;
// The URL parser would drop or repair these, and the result is the text as it was sent.
const NEEDS_REPAIR = /[\s\p{Cc}]/u;
const NEEDS_HOST = /^(?:https?|wss?|ftp)$/;
// With any other, text such as `redis:6379` is a host and port that lack their scheme.
const NEEDS_NO_SLASH = /^(?:mailto|tel|sms|sips?|xmpp|urn|data|geo|magnet|jdbc|sqlite|file)$/;
// Joiners and selectors belong to some words and emoji.
const PART_OF_WORD = /[\p{Join_Control}\p{Variation_Selector}]/gu;

function isHost(scheme: string, authority: string): boolean {
  // URL.canParse gives wrong answers for non-ASCII hosts in Node 20 once it is optimised.
  try {
    const { hostname } = new URL(`${scheme}://${authority}`);
    return !hostname.startsWith('.') && !hostname.includes('..');
  } catch {
    return false;
  }
}

function isUrl(text: string, scheme: string): boolean {
  const rest = text.slice(scheme.length + 1);
  if (NEEDS_REPAIR.test(text) || /^\/*$/.test(rest)) return false;
  const authority = ORIGIN.exec(text)?.[1];
  if (NEEDS_HOST.test(scheme)) return authority !== undefined && isHost(scheme, authority);
  if (authority === undefined)
    return /^\/[^/]/.test(rest) || (!rest.startsWith('/') && NEEDS_NO_SLASH.test(scheme));
  // A database may have several hosts, or none but a socket.
  return authority
    .slice(authority.lastIndexOf('@') + 1)
    .split(',')
    .every((host) => isHost(scheme, host));
}

/** The URL parser drops them from a host, so the result would not be the address that it has checked. */
function hasPastedCharacter(text: string): boolean {
  const ends = (ORIGIN.exec(text)?.[0] ?? '') + text.slice(-1);
  return INVISIBLE.test(ends.replace(PART_OF_WORD, ''));
}

/** Slips that the URL parser would read as a host such as `https` or `a.example,https`. */
function slipIn(text: string, scheme: string): 'doubledScheme' | 'several' | undefined {
  const rest = text.slice(scheme.length + 1).toLowerCase();
  if (/^\/\/(?:[a-z]{2,10}:|https?)\/\//.test(rest)) return 'doubledScheme';
  if (!/^https?$/.test(scheme)) return rest.includes(`,${scheme}://`) ? 'several' : undefined;
  // A list of URLs inside a query starts after something else, such as `urls=`.
  const isJoined = /(.)https?:\/\//.exec(rest)?.[1] === ',';
  return isJoined || ORIGIN.exec(text)?.[1]?.split('@').at(-1)?.includes(',') ? 'several' : undefined;
}

const CAUSES = {
  doubledScheme: 'with its scheme only once',
  several: 'and not several with commas between them',
  invisible: 'without the invisible character that is in it',
};

function urlParser(
  schemes: readonly string[],
  schema: (side: 'input' | 'output') => JsonSchema,
): Parser<string, 'optional'> {
  const expects = `an absolute ${alternatives(schemes)} URL`;
  const refuse = (value: unknown, context: Context, cause?: keyof typeof CAUSES): Failed =>
    context.fail(
      cause ? notScalar('url', `${expects}, ${CAUSES[cause]}`, { cause }) : notScalar('url', expects),
      value,
    );
  return define({
    run: (value, context) => {
      const text = typeof value === 'string' ? value.trim() : '';
      const scheme = /^[\w+.-]+(?=:)/.exec(text)?.[0].toLowerCase() ?? '';
      if (!schemes.includes(scheme) || !isUrl(text, scheme))
        return refuse(value, context, INVISIBLE.test(text) ? 'invisible' : undefined);
      const cause = hasPastedCharacter(text) ? 'invisible' : slipIn(text, scheme);
      return cause === undefined ? text : refuse(value, context, cause);
    },
    expects,
    keepsText: 'trimmed',
    schema: ({ side }) => schema(side),
  });
}

const OCTET = '(?:25[0-5]|2[0-4][0-9]|1[0-9]{2}|[1-9]?[0-9])';
// RE2 has no lookahead, and takes no nested repeats of over 1,000 in all.
const HTTP = '[hH][tT][tT][pP][sS]?';
const NO_URL = `^https?://(?:${HTTP}//|(?:[^/?#]*\\.)?[xX][nN]--)|,${HTTP}://`;
const HOST = `(?:(?:[a-zA-Z0-9-]{1,63}\\.){0,15}[a-zA-Z][a-zA-Z0-9-]{0,62}|(?:${OCTET}\\.){3}${OCTET})`;
const PORT = '(?:[0-5]?[0-9]{1,4}|6[0-4][0-9]{3}|65[0-4][0-9]{2}|655[0-2][0-9]|6553[0-5])';

/** Reads an absolute `http:` or `https:` URL, trimmed. */
export const url: Parser<string, 'optional'> = urlParser(['http', 'https'], (side) =>
  // The format allows hosts and ports that do not exist, and refuses the non-ASCII text that a result may hold.
  side === 'input'
    ? {
        type: 'string',
        format: 'uri',
        pattern: `^https?://${HOST}(?::${PORT})?(?:[/?#][!-~]*)?$`,
        not: { type: 'string', pattern: NO_URL },
      }
    : { type: 'string', pattern: `^${HTTP}://` },
);

/** Reads a URL of one of these schemes, trimmed: `P.urlWith('postgres', 'redis')`. */
export function urlWith(...schemes: readonly [string, ...string[]]): Parser<string, 'optional'> {
  for (const scheme of schemes.length === 0 ? [undefined] : schemes)
    if (typeof scheme !== 'string' || !/^[a-z][a-z\d+.-]*$/i.test(scheme))
      throw mistake('A scheme of P.urlWith', "a name such as 'postgres', without a colon", scheme);
  const names = schemes.map((scheme) => scheme.toLowerCase());
  const pattern = `^(?:${names.map((name) => name.replace(/[+.]/g, '\\$&')).join('|')}):`;
  return urlParser(names, (side) => ({
    type: 'string',
    ...(side === 'input' && { format: 'uri', pattern }),
  }));
}
