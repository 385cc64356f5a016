import type { UUID } from 'io-ts-types/lib/UUID.js';
import { typed } from '../../core/call/boundary.js';
import type { Run } from '../../core/call/context.js';
import { notAllowed, notScalar } from '../../core/issues/issue-template.js';
import type { Parser } from '../../core/types/parser.js';
import { define } from '../parser-object.js';

// Not the codec of io-ts-types, which brings all of io-ts: a tenth of the time of an import.
const LOWER_CASE_UUID = /^[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}$/;
const VERSION_AT = 14;
const VARIANT_AT = 19;

function uuidParser(code: string, version?: string): Parser<UUID, 'optional'> {
  const expects = version === undefined ? 'a UUID' : `a version ${version} UUID`;
  const facts = version === undefined ? {} : { version: Number(version) };
  const notUuid = notScalar(code, expects, facts);
  const otherVersion = notAllowed(code, expects, facts);
  const run: Run<UUID> = (value, context) => {
    const text = typeof value === 'string' ? value.trim().toLowerCase() : undefined;
    if (text === undefined || !LOWER_CASE_UUID.test(text)) return context.fail(notUuid, value);
    const fits =
      version === undefined || (text[VERSION_AT] === version && '89ab'.includes(text.charAt(VARIANT_AT)));
    return fits ? typed(text) : context.fail(otherVersion, value);
  };
  const digit = '[0-9a-fA-F]';
  const middle =
    version === undefined ? `${digit}{4}-${digit}{4}` : `${version}${digit}{3}-[89abAB]${digit}{3}`;
  const pattern = `^${digit}{8}-${digit}{4}-${middle}-${digit}{12}$`;
  return define({
    run,
    expects,
    schema: () => ({ type: 'string', format: 'uuid', pattern }),
    isBranded: true,
  });
}

/** Reads a UUID of any version, and gives it in lower case. */
export const uuid: Parser<UUID, 'optional'> = uuidParser('uuid');
/** Reads a version 4 UUID, and gives it in lower case. */
export const uuidV4: Parser<UUID, 'optional'> = uuidParser('uuidV4', '4');
/** Reads a version 7 UUID, and gives it in lower case. */
export const uuidV7: Parser<UUID, 'optional'> = uuidParser('uuidV7', '7');

function spelled(code: string, expects: string, spelling: RegExp): Parser<string, 'optional'> {
  const template = notScalar(code, expects);
  return define({
    run: (value, context) =>
      typeof value === 'string' && spelling.test(value) ? value : context.fail(template, value),
    expects,
    keepsText: 'whole',
    schema: () => ({ type: 'string', pattern: spelling.source }),
  });
}

/** Reads hexadecimal digits in either case, untouched. */
export const hex: Parser<string, 'optional'> = spelled('hex', 'hexadecimal digits', /^[0-9a-fA-F]+$/);
/** Reads a ULID in either case, untouched. */
export const ulid: Parser<string, 'optional'> = spelled(
  'ulid',
  'a ULID',
  /^[0-7][0-9A-HJKMNP-TV-Za-hjkmnp-tv-z]{25}$/,
);
