import { isRight } from 'fp-ts/lib/Either.js';
import { isPlainName } from '../../core/text/text.js';
import { isBlank, isBlob } from '../../core/values/values.js';
import { scanDate, scanDatetime } from '../../parsers/dates/rfc3339.js';
import { email } from '../../parsers/scalars/email.js';
import { uuid } from '../../parsers/scalars/identifiers.js';
import { url } from '../../parsers/scalars/url.js';
import type { Kind } from './seen.js';

// Only spellings that lose nothing as a number: `01234` and `+49` do.
const INTEGER = /^(?:0|-?[1-9]\d{0,14})$/;
const FLOAT = /^-?(?:0|[1-9]\d*)\.\d+$/;
const MAX_FLOAT_LENGTH = 17;
const UUID_LENGTH = 36;
const MAX_CLASSIFIED = 2000;

// `left-pad@1.3.0` and `logo@2x.png` are valid addresses too.
const NO_DOMAIN = /@v?\d+(?:x\.|\.[\dx]+\b)|\.(?:\d[^.]*|.)$/i;

function kindOfText(text: string): Kind {
  if (text.length > MAX_CLASSIFIED || text !== text.trim()) return 'string';
  if (scanDate(text) !== undefined) return 'date';
  // A Date would cut a longer fraction, and move a leap second.
  if (scanDatetime(text) !== undefined) return /\.\d{3}0*[1-9]|:60/.test(text) ? 'string' : 'datetime';
  if (text.length === UUID_LENGTH && isRight(uuid.parse(text))) return 'uuid';
  if (text.includes('://') && isRight(url.parse(text))) return 'url';
  return text.includes('@') && !NO_DOMAIN.test(text) && isRight(email.parse(text)) ? 'email' : 'string';
}

function kindInForm(text: string): Kind {
  if (text === 'true' || text === 'false') return 'booleanText';
  if (INTEGER.test(text)) return 'integerText';
  const isFloat = FLOAT.test(text) && (text.length < MAX_FLOAT_LENGTH || String(Number(text)) === text);
  return isFloat ? 'floatText' : kindOfText(text);
}

/** The kind of a value that is no array or object. */
export function kindOfScalar(value: unknown, form: boolean): Kind {
  if (form && isBlank(value)) return typeof value === 'string' ? 'blank' : 'file';
  if (typeof value === 'string') return form ? kindInForm(value) : kindOfText(value);
  if (typeof value === 'boolean') return 'boolean';
  if (Number.isFinite(value)) return Number.isSafeInteger(value) ? 'integer' : 'float';
  return value === null ? 'null' : isBlob(value) ? 'file' : 'other';
}

// An address of a host or a network interface.
const ADDRESS =
  /\.(?:com|org|net|edu|gov|io|dev|app|example|test|local|de|uk|fr)$|^[\da-f]{2}(?:-[\da-f]{2}){5}$/i;

/** Whether a key is data: a number, a UUID, an address, or anything else that is no name. */
export function isDataKey(key: string, isInsideSecret: boolean): boolean {
  return (
    !isPlainName(key) ||
    /^\d/.test(key) ||
    ADDRESS.test(key) ||
    key === '__proto__' ||
    (isInsideSecret && /\d/.test(key))
  );
}
