import { FAILED, type Context, type Run } from '../core/call/context.js';
import { wrongType, type IssueTemplate } from '../core/issues/issue-template.js';
import { link } from '../core/issues/parse-failure.js';
import type { DefinitionOf } from '../core/parser/definition.js';
import { textOf } from '../core/text/text.js';
import { isSame } from '../core/values/same.js';
import {
  isArray,
  isBlob,
  isObject,
  isPlainObject,
  isValidDate,
  objectFor,
  putOwn,
} from '../core/values/values.js';
import { MAX_DEPTH } from '../engine/recursion.js';
import {
  failAsTooDeep,
  failKeeping,
  NEEDS_JSON,
  READS_BACK_OTHERWISE,
  unsayable,
  WRITING,
  type Target,
} from './writing.js';

export type Scalar = DefinitionOf<undefined | 'enum'>;

const NOT_JSON = unsayable('is no value that JSON can hold');
const NEEDS_FORM = unsayable("is a file, which only { as: 'form' } can send");

/** Text as it arrives. Neither target holds a lone surrogate, and multipart makes every line break CRLF. */
export function asArriving(text: string, target: Target): string {
  const wellFormed = text.replace(/\p{Cs}/gu, '\ufffd');
  return target === 'form' ? wellFormed.replace(/\r\n?|\n/g, '\r\n') : wellFormed;
}

/** Items as they arrive. A form numbers those that are structures, and so makes an object of their array. */
export function itemsAsArriving(items: readonly unknown[], context: Context): unknown {
  const isNumbered =
    WRITING.of(context).target !== 'json' && items.some((item) => isObject(item) && !isBlob(item));
  return isNumbered ? Object.fromEntries(items.entries()) : items;
}

function scalarWire(value: unknown, target: Target): unknown {
  if (isValidDate(value)) return value.toISOString();
  if (typeof value === 'string') return target === 'json' ? value : asArriving(value, target);
  if (typeof value === 'bigint') return String(value);
  const isLiteral = typeof value === 'boolean' || (typeof value === 'number' && Number.isFinite(value));
  if (isLiteral) return target === 'json' ? value : String(value);
  return value === null ? value : undefined;
}

/** Plain data as a wire, with no parser to say how. Whether that reads back is for the caller to find out. */
export function plainWire(value: unknown, context: Context, outer?: readonly unknown[]): unknown {
  const { target } = WRITING.of(context);
  if (isBlob(value)) return target === 'form' ? value : failKeeping(undefined, context, NEEDS_FORM, value);
  if (!isArray(value) && !isPlainObject(value)) {
    const wire = scalarWire(value, target);
    return wire === undefined ? failKeeping(undefined, context, NOT_JSON, value) : wire;
  }
  // Going round a cycle up to the limit would copy its entries at each level.
  if (outer?.length === MAX_DEPTH || outer?.includes(value)) return failAsTooDeep(context);
  const open = [...(outer ?? []), value];
  const entries = isArray(value)
    ? [...value.entries()]
    : Object.entries(value).filter(([, inner]) => inner !== undefined);
  // A form has no spelling of these that a parser of any value would read.
  if (target !== 'json' && (entries.length === 0 || entries.some(([, inner]) => inner === null)))
    return failKeeping(undefined, context, NEEDS_JSON, value);
  const items: unknown[] = [];
  const fields = objectFor(isArray(value) ? [] : Object.keys(value));
  for (const [key, inner] of entries) {
    const wire = plainWire(inner, context, open);
    if (wire === FAILED) return context.failWith(link(undefined, key, context.failure, 'unknown'));
    if (typeof key === 'number') items.push(wire);
    else putOwn(fields, key, wire);
  }
  return isArray(value) ? itemsAsArriving(items, context) : fields;
}

/** Log-only mode sends a refused value as it is, if it can hold no undeclared key. */
export function failSendingAsItIs(value: unknown, context: Context): unknown {
  const { failure } = context;
  const kept = context.asItCame(value);
  const wire = kept === undefined ? FAILED : plainWire(kept, context);
  context.failure = failure;
  return failKeeping(wire === FAILED ? undefined : wire, context);
}

export function failAsOtherType(template: IssueTemplate, value: unknown, context: Context): unknown {
  context.fail(template, value);
  return failSendingAsItIs(value, context);
}

const typeOf = (value: unknown): string => {
  if (value === null || isArray(value)) return value === null ? 'null' : 'an array';
  return isValidDate(value) ? 'a Date' : isObject(value) ? 'an object' : `a ${typeof value}`;
};

function refuse({ run, expects, spell }: Scalar, value: unknown, context: Context): unknown {
  const read = run(value, context);
  const isOtherType = read !== FAILED && typeOf(read) !== typeOf(value);
  if (isOtherType) context.fail(wrongType('type', `${typeOf(read)}, and is ${typeOf(value)}`), value);
  else if (spell !== undefined && (read !== FAILED || isValidDate(value)))
    failKeeping(
      undefined,
      context,
      unsayable(`cannot be written as ${textOf(expects)} without changing it`),
      value,
    );
  return failSendingAsItIs(value, context);
}

export function scalarWriter(scalar: Scalar): Run {
  const { run, spell } = scalar;
  const isTag = scalar.kind === 'enum' && scalar.isTag;
  return (value, context) => {
    const read = spell ? spell(value) : run(value, context);
    // A tag's field may be declared as a number or boolean too.
    const isRead = spell ? read !== undefined : read !== FAILED && (isTag || typeOf(read) === typeOf(value));
    if (!isRead) return refuse(scalar, value, context);
    const wire = plainWire(read, context);
    if (wire === FAILED || wire === read || spell !== undefined) return wire;

    if (isSame(run(wire, context), read)) return wire;
    const isJson = WRITING.of(context).target === 'json';
    return failKeeping(wire, context, isJson ? READS_BACK_OTHERWISE : NEEDS_JSON, value);
  };
}
