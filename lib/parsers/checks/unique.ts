import { typed } from '../../core/call/boundary.js';
import { FAILED, type Run } from '../../core/call/context.js';
import { wrongType, type IssueTemplate } from '../../core/issues/issue-template.js';
import { MAX_ISSUES } from '../../core/issues/issue.js';
import { leaf, link, revised, under, type ParseFailure } from '../../core/issues/parse-failure.js';
import { clientKeyOf } from '../../core/parser/client-keys.js';
import { requireKey } from '../../core/text/mistakes.js';
import { ITEM, type JsonSchema, type SchemaWriter } from '../../core/types/json-schema.js';
import type { Check } from '../../core/types/parser.js';
import { isArray, isMap, ownValue } from '../../core/values/values.js';
import { both, NOTHING, noting } from '../../schema/combine.js';
import { define } from '../parser-object.js';
import { repeatsIn } from './repeats.js';

const withoutSame = (key: string): string => `free of items with the same ${key}`;

/** `key` is the field of each item that is compared; without one, the item is. */
function uniqueness<Accepts>(code: string, key: string | undefined): Check<Accepts, unknown[]> {
  const expects = key === undefined ? 'free of repeats' : withoutSame(key);
  const notArray = wrongType(code, `an array that is ${expects}`);
  const message =
    key === undefined ? 'must not repeat an earlier item' : 'must differ from that of every earlier item';
  const repeated: IssueTemplate = { kind: 'incorrect', code, message, fitted: true };
  const run: Run = (value, context) => {
    if (context.refusesUnreadable(value)) return FAILED;
    if (!isArray(value)) return context.fail(notArray, value);
    const compared =
      key === undefined ? value : value.map((item) => (isMap(item) ? ownValue(item, key) : undefined));
    let links: ParseFailure | undefined;
    for (const position of repeatsIn(compared).slice(0, MAX_ISSUES)) {
      const repeat = under(key === undefined ? [] : [key], leaf(repeated, compared[position]));
      links = revised(link(links, position, repeat), { isOwn: true });
    }
    return links === undefined ? value : context.failInside(links, value);
  };
  const narrow = (schema: JsonSchema, { side }: SchemaWriter): JsonSchema => {
    if (schema.type === undefined && side === 'output') return schema;
    const array: JsonSchema = schema.type === undefined ? { ...schema, type: 'array', items: {} } : schema;
    if (array.type !== 'array') return NOTHING;
    if (key === undefined) return both(array, { uniqueItems: true });
    const item = side === 'input' ? array[ITEM] : undefined;
    return noting(array, withoutSame(item === undefined ? key : clientKeyOf([item], key)));
  };
  return typed(define({ run, expects, schema: (writer) => narrow({}, writer), narrow }));
}

/** Checks that no item of an array equals an earlier one, once they are converted. The issue is at the repeat. */
export const unique: Check<readonly unknown[], unknown[]> = uniqueness('unique', undefined);

/** Checks that no two items of an array have the same value in this field. Items without it pass. */
export function uniqueBy<Key extends string>(
  key: Key,
): Check<readonly (Partial<Record<Key, unknown>> | null | undefined)[], unknown[]> {
  requireKey('The key of P.uniqueBy', key);
  return uniqueness('uniqueBy', key);
}
