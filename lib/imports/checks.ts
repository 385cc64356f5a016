import type { Node } from '../core/parser/node.js';
import { fieldsIn, type Fields } from '../core/values/values.js';
import { all } from '../parsers/checks/all.js';
import { defineCheck } from '../parsers/checks/check.js';
import { gt, gte, lt, lte } from '../parsers/checks/comparisons.js';
import { length } from '../parsers/checks/lengths.js';
import { unique } from '../parsers/checks/unique.js';
import { rfc3339Date, rfc3339Datetime } from '../parsers/dates/dates.js';
import { exactDigits, type Digits } from '../parsers/numbers/digits.js';
import { float } from '../parsers/numbers/float.js';
import { integer } from '../parsers/numbers/integers.js';
import { nodeOf } from '../parsers/parser-object.js';
import { boolean } from '../parsers/scalars/booleans.js';
import { regexp } from '../parsers/scalars/regexp.js';
import { string } from '../parsers/scalars/strings.js';
import { noting } from '../schema/combine.js';
import type { TypeName } from './rules.js';

// The keywords that test a value and have no schema inside.

const ATOM = "[\\w!#$%&'*+/=?^`{|}~-]+";
const LABEL = '[a-z\\d](?:[a-z\\d-]{0,61}[a-z\\d])?';
// RFC 5321, which unlike HTML has quoted names and address literals, and no two dots in a row.
const MAILBOX = `^(?:${ATOM}(?:\\.${ATOM})*|"(?:[\\x20\\x21\\x23-\\x5b\\x5d-\\x7e]|\\\\[\\x20-\\x7e])*")@(?:${LABEL}(?:\\.${LABEL})*|\\[(?:[\\d.]+|IPv6:[\\da-f:.]+)\\])$`;
const MAX_MAILBOX_LENGTH = 320;
// RFC 3986. Brackets stand only around a host.
const URI = /^[a-z][a-z\d+.-]*:(?:\/\/(?:[^/?#@]*@)?\[[\w:.]+\])?[^#[\]]*(?:#[^#[\]]*)?$/i;
const NOT_IN_URI = /[^\w.~:/?#[\]@!$&'()*+,;=%-]|%(?![\da-f]{2})/i;

/** A check of our own, for a value that is known to have its type. */
export function checkBy(code: string, expects: string, test: (value: unknown) => boolean): Node {
  return nodeIn(
    defineCheck({
      code,
      appliesTo: 'a value',
      expects: () => expects,
      test,
      alone: [],
      narrow: (schema) => noting(schema, expects),
    }),
  );
}

export const nodeIn = (parser: unknown): Node => nodeOf(parser, 'A part of a schema');

function checkOfFormat(format: unknown): Node | undefined {
  const ofText = (code: string, expects: string, test: (text: string) => boolean): Node =>
    checkBy(code, expects, (value) => typeof value === 'string' && test(value));
  if (format === 'date') return nodeIn(all(rfc3339Date));
  if (format === 'date-time') return nodeIn(all(rfc3339Datetime));
  if (format === 'uuid')
    return ofText('uuid', 'a UUID', (text) => /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i.test(text));
  if (format === 'uri')
    return ofText('url', 'an absolute URI', (text) => !NOT_IN_URI.test(text) && URI.test(text));
  if (format !== 'email') return undefined;
  const mailbox = new RegExp(MAILBOX, 'i');
  return ofText(
    'email',
    'an email address',
    (text) => text.length <= MAX_MAILBOX_LENGTH && mailbox.test(text),
  );
}

/** By the digits, since 0.3 / 0.1 is no integer for doubles. */
function isMultiple(value: unknown, step: number): boolean {
  if (Number.isSafeInteger(value) && Number.isSafeInteger(step)) return Number(value) % step === 0;
  const [given, unit] = [exactDigits(value), exactDigits(step)];
  if (given === undefined || unit === undefined) return false;
  const scale = Math.max(given.fraction.length, unit.fraction.length);
  const scaled = ({ whole, fraction }: Digits): bigint => BigInt(whole + fraction.padEnd(scale, '0'));
  return scaled(given) % scaled(unit) === 0n;
}

/** Older documents have escapes such as `\_`, which only a pattern without the flag takes. */
function compiled(pattern: string): RegExp {
  try {
    return new RegExp(pattern, 'u');
  } catch {
    return new RegExp(pattern);
  }
}

/** The check of a keyword, with the type that it applies to. It throws if the keyword's value is not valid. */
export function checkOf(keyword: string, schema: Fields): readonly [TypeName, Node] | undefined {
  const value = schema[keyword];
  const number = (): number => float.exact().assert(value);
  const count = (): number => integer.exact().and(gte(0)).assert(value);
  const limit = keyword.startsWith('min') ? 'min' : 'max';
  switch (keyword) {
    // In OpenAPI 3.0, a flag makes the bound beside it exclusive.
    case 'minimum':
      return ['number', nodeIn((schema.exclusiveMinimum === true ? gt : gte)(number()))];
    case 'maximum':
      return ['number', nodeIn((schema.exclusiveMaximum === true ? lt : lte)(number()))];
    case 'exclusiveMinimum':
    case 'exclusiveMaximum':
      return typeof value === 'boolean'
        ? undefined
        : ['number', nodeIn((keyword === 'exclusiveMinimum' ? gt : lt)(number()))];
    case 'multipleOf': {
      const step = float.exact().and(gt(0)).assert(value);
      return ['number', checkBy(keyword, `a multiple of ${step}`, (one) => isMultiple(one, step))];
    }
    case 'minLength':
    case 'maxLength':
    case 'minItems':
    case 'maxItems':
      return [keyword.endsWith('Items') ? 'array' : 'string', nodeIn(length({ [limit]: count() }))];
    case 'minProperties':
    case 'maxProperties': {
      const [size, sign] = [count(), limit === 'min' ? 1 : -1];
      const expects = `an object with at ${limit === 'min' ? 'least' : 'most'} ${size} key${size === 1 ? '' : 's'}`;
      return [
        'object',
        checkBy(keyword, expects, (one) => (Object.keys(fieldsIn(one)).length - size) * sign >= 0),
      ];
    }
    case 'uniqueItems':
      return boolean.exact().assert(value) ? ['array', nodeIn(unique)] : undefined;
    case 'pattern':
      return ['string', nodeIn(regexp(compiled(string.assert(value))))];
    case 'format': {
      const check = checkOfFormat(value);
      return check && ['string', check];
    }
    default:
      return undefined;
  }
}
