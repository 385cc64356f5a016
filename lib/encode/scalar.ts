import { FAILED, type Context, type Run } from '../core/call/context.js';
import { wrongType, type IssueTemplate } from '../core/issues/issue-template.js';
import { link } from '../core/issues/parse-failure.js';
import type { DefinitionOf } from '../core/parser/definition.js';
import type { Node } from '../core/parser/node.js';
import { textOf } from '../core/text/text.js';
import { isSame } from '../core/values/same.js';
import {
  isArray,
  isBlob,
  isDate,
  isObject,
  isPlainObject,
  isValidDate,
  objectFor,
  putOwn,
} from '../core/values/values.js';
import { MAX_DEPTH } from '../engine/recursion.js';
import { isSafeToSendRefused } from './declared.js';
import { jsonOf } from './rows.js';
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

const HOUR = 3_600_000;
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
  const { target, keepsFiles } = WRITING.of(context);
  if (isBlob(value))
    return target === 'form' || keepsFiles ? value : failKeeping(undefined, context, NEEDS_FORM, value);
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

/** Log-only mode sends a refused value as it is, if it can hold no undeclared key. `structure` is the parser, unless that is a scalar. */
export function failSendingAsItIs(value: unknown, context: Context, structure?: Node): unknown {
  const { failure } = context;
  const kept = context.mode.lenient && isSafeToSendRefused(value, structure) ? value : undefined;
  const wire = kept === undefined ? FAILED : plainWire(kept, context);
  context.failure = failure;
  return failKeeping(wire === FAILED ? undefined : wire, context);
}

export function failAsOtherType(
  template: IssueTemplate,
  value: unknown,
  context: Context,
  structure?: Node,
): unknown {
  context.fail(template, value);
  return failSendingAsItIs(value, context, structure);
}

const typeOf = (value: unknown): string => {
  if (value === null || isArray(value)) return value === null ? 'null' : 'an array';
  return isValidDate(value) ? 'a Date' : isObject(value) ? 'an object' : `a ${typeof value}`;
};

/** What to do about the types that database drivers give, by the type that is wanted and the one that came. */
const CURES: Partial<Record<string, string>> = {
  'a number, and is a string': 'convert it with Number(), or declare P.decimal or P.string',
  'a number, and is a bigint': 'convert it with Number(), or declare P.bigint',
  'a bigint, and is a string': 'convert it with BigInt(), or declare P.string',
  'a bigint, and is a number': 'convert it with BigInt(), or declare P.integer',
  'a string, and is a number': 'convert it with String(), or declare P.integer or P.float',
  'a boolean, and is a number': 'convert it with Boolean(), or declare P.integer',
  'a Date, and is a string': 'convert it with new Date(), or declare P.plainDate or P.string',
};
const CURE_OF_DAY =
  'a day is a Date at midnight UTC, so convert it, or have the driver give text and declare P.plainDate';

/** The issue of a value that the scalar has not written, if it has more to say than the reader's own. */
function misfitOf({ expects, spell }: Scalar, value: unknown, read: unknown): IssueTemplate | undefined {
  if (read !== FAILED && typeOf(read) !== typeOf(value)) {
    const types = `${typeOf(read)}, and is ${typeOf(value)}`;
    const cure =
      CURES[types] ?? (isDate(value) ? 'convert it to text, or declare P.date or P.datetime' : undefined);
    return wrongType('type', cure === undefined ? types : `${types}: ${cure}`);
  }
  if (spell === undefined || (read === FAILED && !isValidDate(value))) return undefined;
  const isDay = isDate(value) && spell(new Date(0)) !== undefined && spell(new Date(HOUR)) === undefined;
  return unsayable(
    `cannot be written as ${textOf(expects)} without changing it${isDay ? `: ${CURE_OF_DAY}` : ''}`,
  );
}

function refuse(scalar: Scalar, value: unknown, context: Context): unknown {
  const misfit = misfitOf(scalar, value, scalar.run(value, context));
  if (misfit?.code === 'type') context.fail(misfit, value);
  else if (misfit !== undefined) failKeeping(undefined, context, misfit, value);
  return failSendingAsItIs(value, context);
}

/** What a Decimal or an ObjectId stands for: its JSON, or what the parser reads of that if it writes the same type. */
function scalarIn(object: object, { run, spell }: Scalar, context: Context): unknown {
  const json = jsonOf(object);
  if (isObject(json)) return object;
  const read = run(json, context);
  const wire = read === FAILED ? undefined : spell ? spell(read) : scalarWire(read, 'json');
  return typeof wire === typeof json ? read : json;
}

export function scalarWriter(scalar: Scalar): Run {
  const { run, spell } = scalar;
  const isTag = scalar.kind === 'enum' && scalar.isTag;
  return (given, context) => {
    const value = isObject(given) && !scalar.isPassthrough ? scalarIn(given, scalar, context) : given;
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
