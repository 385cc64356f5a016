import { mistake } from '../../core/text/mistakes.js';
import { alternatives } from '../../core/text/text.js';
import { MEDIA_TYPES } from '../../core/types/json-schema.js';
import type { Check } from '../../core/types/parser.js';
import { isBlob } from '../../core/values/values.js';
import { both, NOTHING, noting } from '../../schema/combine.js';
import { defineCheck } from './check.js';

// With the flag u, a surrogate that is half of a pair does not match.
export const UNSTORABLE = /[\0\p{Cs}]/u;

// RE2 has no `\u`. Outside a class, `\p` does no harm in a validator that lacks the flag u.
export const UNSTORABLE_PATTERN = '\\x00|\\p{Cs}';

export const STORABLE = 'free of NUL characters and lone surrogates';

/** Checks that a database can store a string: it has no NUL and no lone surrogate. */
export const wellFormed: Check<string> = defineCheck({
  code: 'wellFormed',
  appliesTo: 'a string',
  expects: () => STORABLE,
  test: (value) => (typeof value === 'string' ? !UNSTORABLE.test(value) : undefined),
  alone: [{ type: 'string' }],
  narrow: (schema) =>
    schema.type === 'string'
      ? both(schema, { not: { type: 'string', pattern: UNSTORABLE_PATTERN } })
      : NOTHING,
});

const MEDIA_RANGE = /^(?:\*\/\*|[\w!#$&^.+-]+\/(?:\*|[\w!#$&^.+-]+))$/;

function inRange(type: string, range: string): boolean {
  return range === '*/*' || (range.endsWith('/*') ? type.startsWith(range.slice(0, -1)) : type === range);
}

function inBoth(left: readonly string[], right: readonly string[]): string[] {
  const within = (types: readonly string[], ranges: readonly string[]): string[] =>
    types.filter((type) => ranges.some((range) => inRange(type, range)));
  return [...new Set([...within(left, right), ...within(right, left)])];
}

/** Checks a file's declared type against these, such as `'image/*'`. It does not look at the bytes. */
export function mediaType(...types: readonly [string, ...string[]]): Check<Blob, File> {
  if (types.length === 0) throw new TypeError('P.mediaType needs at least one type');
  const ranges = types.map((type: unknown) => {
    if (typeof type === 'string' && MEDIA_RANGE.test(type)) return type.toLowerCase();
    throw mistake('A type given to P.mediaType', "a media type such as 'image/png' or 'image/*'", type);
  });
  const expects = (): string => `of type ${alternatives(ranges)}`;
  return defineCheck({
    code: 'mediaType',
    appliesTo: 'a file',
    expects,
    test: (value) => {
      if (!isBlob(value)) return undefined;
      const [type = ''] = value.type.split(';', 1);
      return ranges.some((range) => inRange(type.trim(), range));
    },
    facts: () => ({ types: ranges.slice() }),
    alone: [],
    narrow: (schema) => {
      if (schema.format !== 'binary') return NOTHING;
      const allowed = inBoth(ranges, schema[MEDIA_TYPES] ?? ['*/*']);
      const [only] = allowed;
      if (only === undefined) return NOTHING;
      const single = allowed.length === 1 && { contentMediaType: only };
      return noting({ ...schema, ...single, [MEDIA_TYPES]: allowed }, expects());
    },
  });
}
