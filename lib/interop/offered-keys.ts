import { typed } from '../core/call/boundary.js';
import { CallState } from '../core/call/call-state.js';
import type { Context } from '../core/call/context.js';
import { link, type ParseFailure } from '../core/issues/parse-failure.js';
import { holdsAllOf } from '../core/values/same.js';
import { fieldsIn, isArray, isMap, isObject, ownValue, type Fields } from '../core/values/values.js';
import { reportUndeclared } from '../engine/containers/undeclared.js';
import { pointedAt } from './offered-schema.js';

// Another library strips or passes undeclared keys without a word. A guard finds them by the JSON Schema that it offers.

/** Started once a guard has let keys pass that no schema says anything about. */
export const HIDDEN_KEYS = new CallState(() => true);

function allowsTypeOf(value: unknown, { type }: Fields): boolean {
  const own = isArray(value) ? 'array' : value === null ? 'null' : typeof value;
  return type === undefined || [type].flat().some((name) => (name === 'integer' ? 'number' : name) === own);
}

/** What a result has where the value has this key. */
const madeAt = (made: unknown, key: string): unknown =>
  isObject(made) ? ownValue(typed(made), key) : undefined;

/** The schemas that may be meant for a value, with those that they refer to or choose among. */
function candidatesFor(value: object, made: unknown, schemas: readonly unknown[], root: Fields): Fields[] {
  const contradicts = (schema: Fields, key: string, sent: unknown): boolean => {
    const part = fieldsIn(partOf(schema, key, false)[0]);
    const { const: only, enum: members = only === undefined ? undefined : [only] } = part;
    if (sent === undefined || isObject(sent)) return false;
    // A type tells nothing of a value that has been converted.
    return isArray(members)
      ? !members.includes(sent)
      : madeAt(made, key) === sent && !allowsTypeOf(sent, part);
  };
  const mayFit = (schema: Fields): boolean =>
    allowsTypeOf(value, schema) &&
    !(isArray(schema.required) && schema.required.some((key) => !Object.hasOwn(value, String(key)))) &&
    !Object.entries(fieldsIn(value)).some(([key, sent]) => contradicts(schema, key, sent));
  // A set also visits what is added while it is walked.
  const all = new Set(schemas.map(fieldsIn));
  const candidates: Fields[] = [];
  for (const schema of all) {
    const { $ref, allOf = [], anyOf = [], oneOf = [] } = schema;
    const inner = [typeof $ref === 'string' ? pointedAt(root, $ref) : [], allOf, anyOf, oneOf].flat();
    for (const one of inner) all.add(fieldsIn(one));
    if (inner.length === 0 || schema.properties !== undefined) candidates.push(schema);
  }
  // A default or a conversion may have let a value pass that fits none.
  return candidates.length > 1 && candidates.some(mayFit) ? candidates.filter(mayFit) : candidates;
}

/** The pattern is the source of a `RegExp` whose flags are lost. */
function matches(pattern: string, key: string): boolean {
  try {
    return new RegExp(pattern, 'u').test(key);
  } catch {
    return false;
  }
}

/** The schema of one part of a value, if it declares that part. */
function partOf(schema: Fields, key: string, isItem: boolean): unknown[] {
  const { properties, additionalProperties: others, patternProperties, prefixItems, items = true } = schema;
  if (isItem) return [(isArray(prefixItems) ? prefixItems[Number(key)] : undefined) ?? items];
  const part =
    ownValue(fieldsIn(properties), key) ??
    Object.entries(fieldsIn(patternProperties)).find(([pattern]) => matches(pattern, key))?.[1] ??
    others ??
    (properties === undefined || patternProperties !== undefined);
  return part === false ? [] : [part];
}

function undeclaredIn(
  value: unknown,
  made: unknown,
  schemas: readonly unknown[],
  root: Fields,
  context: Context,
): ParseFailure | undefined {
  if (!(isArray(value) || isMap(value))) return undefined;
  if (schemas.some((one) => Object.keys(fieldsIn(one)).every((keyword) => keyword === '$schema'))) {
    // What a schema says nothing about may be nested to any depth. If some of it is gone, a later step has read it.
    if (isObject(made) && !holdsAllOf(value, made) && context.mode.unknown !== 'keep')
      HIDDEN_KEYS.of(context);
    return undefined;
  }
  const candidates = candidatesFor(value, made, schemas, root);
  const declared = new Set(candidates.flatMap(({ properties }) => Object.keys(fieldsIn(properties))));
  const undeclared: string[] = [];
  let links: ParseFailure | undefined;
  for (const [key, inner] of Object.entries(value)) {
    const parts = candidates.flatMap((schema) => partOf(schema, key, isArray(value)));
    if (parts.length === 0 && inner !== undefined) undeclared.push(key);
    const [step, origin] = isArray(value)
      ? ([Number(key), 'shape'] as const)
      : ([key, declared.has(key) ? 'shape' : 'client'] as const);
    const start = context.warnings?.length ?? 0;
    const failure =
      parts.length === 0 ? undefined : undeclaredIn(inner, madeAt(made, key), parts, root, context);
    context.putWarningsUnder(start, step, origin);
    if (failure !== undefined) links = link(links, step, failure, origin);
  }
  return reportUndeclared(
    context.mode.unknown === 'reject' ? 'reject' : 'warn',
    fieldsIn(value),
    undeclared,
    declared,
    links,
    context,
  );
}

/** In a guard, deals with the undeclared keys of a value that another library has made `result` of. */
export function withOfferedKeys(
  result: unknown,
  value: unknown,
  offered: () => Fields | undefined,
  context: Context,
): unknown {
  const { isGuard, unknown } = context.mode;
  if (!isGuard || !isObject(value) || (unknown !== 'reject' && context.warnings === undefined)) return result;
  const root = offered();
  if (root === undefined && unknown !== 'keep' && [value].flat(Infinity).some(isMap)) HIDDEN_KEYS.of(context);
  const failure = root && undeclaredIn(value, result, [root], root, context);
  return failure === undefined ? result : context.failInside(failure, result);
}
