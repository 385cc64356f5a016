import { CallState } from '../core/call/call-state.js';
import type { Context } from '../core/call/context.js';
import { link, type ParseFailure } from '../core/issues/parse-failure.js';
import { fieldsIn, isArray, isMap, isObject, ownValue, type Fields } from '../core/values/values.js';
import { reportUndeclared } from '../engine/containers/undeclared.js';
import { pointedAt } from './offered-schema.js';

// Another library strips or passes undeclared keys without a word. A guard finds them by the JSON Schema that it offers.

/** Started once a guard has let keys pass that no schema says anything about. */
export const HIDDEN_KEYS = new CallState(() => true);

/** The schemas that may be meant for a value, with those that they refer to or choose among. */
function candidatesFor(value: object, schemas: readonly unknown[], root: Fields): Fields[] {
  const isContradicted = ([key, property]: [string, unknown]): boolean => {
    const { const: only, enum: members = only === undefined ? undefined : [only] } = fieldsIn(property);
    const sent = ownValue(fieldsIn(value), key);
    return sent !== undefined && !isObject(sent) && isArray(members) && !members.includes(sent);
  };
  const mayFit = ({ type, required, properties }: Fields): boolean =>
    (type === undefined || [type].flat().includes(isArray(value) ? 'array' : 'object')) &&
    !(isArray(required) && required.some((key) => !Object.hasOwn(value, String(key)))) &&
    !Object.entries(fieldsIn(properties)).some(isContradicted);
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
  return candidates.some(mayFit) ? candidates.filter(mayFit) : candidates;
}

/** The schema of one part of a value, if it declares that part. */
function partOf(schema: Fields, key: string, isItem: boolean): unknown[] {
  const { properties, additionalProperties: others, patternProperties, prefixItems, items = true } = schema;
  if (isItem) return [(isArray(prefixItems) ? prefixItems[Number(key)] : undefined) ?? items];
  const part =
    ownValue(fieldsIn(properties), key) ??
    others ??
    (properties === undefined || patternProperties !== undefined);
  return part === false ? [] : [part];
}

function undeclaredIn(
  value: unknown,
  schemas: readonly unknown[],
  root: Fields,
  context: Context,
): ParseFailure | undefined {
  // What a schema says nothing about may be nested to any depth.
  if (!(isArray(value) || isMap(value)) || schemas.some((one) => Object.keys(fieldsIn(one)).length === 0))
    return undefined;
  const candidates = candidatesFor(value, schemas, root);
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
    const failure = parts.length === 0 ? undefined : undeclaredIn(inner, parts, root, context);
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
  const failure = root && undeclaredIn(value, [root], root, context);
  return failure === undefined ? result : context.failInside(failure, result);
}
