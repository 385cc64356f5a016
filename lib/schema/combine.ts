import { typed } from '../core/call/boundary.js';
import type { Traits } from '../core/parser/traits.js';
import { AS_TEXT, HOLDS, type JsonSchema, type SchemaWriter } from '../core/types/json-schema.js';

/** The schema that no value fits. */
export const NOTHING: JsonSchema = { not: {} };

/** Whether a schema is of what is sent, in either direction, and not of a result. */
export const describesWire = ({ side, isEncoded }: SchemaWriter): boolean => side === 'input' || isEncoded;

export function branchesOf(schema: JsonSchema): readonly JsonSchema[] {
  return schema.anyOf !== undefined && Object.keys(schema).length === 1 ? schema.anyOf : [schema];
}

export function anyOf(schemas: readonly JsonSchema[]): JsonSchema {
  const possible = schemas.flatMap(branchesOf).filter((schema) => schema !== NOTHING);
  const distinct = [...new Map(possible.map((schema) => [JSON.stringify(schema), schema])).values()];
  return distinct.length > 1 ? { anyOf: distinct } : (distinct[0] ?? NOTHING);
}

export function eachBranch(schema: JsonSchema, change: (branch: JsonSchema) => JsonSchema): JsonSchema {
  return anyOf(branchesOf(schema).map(change));
}

/** Says in the description a rule that JSON Schema has no keyword for. */
export function noting(schema: JsonSchema, expects: string): JsonSchema {
  const description = [schema.description, `Must be ${expects}.`].filter(Boolean).join(' ');
  return { ...schema, description };
}

/** Keeps checks that follow from being applied to a schema of what the value was before. */
export function converted(schema: JsonSchema): JsonSchema {
  return eachBranch(schema, (branch) => ({ ...branch, [HOLDS]: 'converted' }));
}

const LOWER_BOUNDS = ['minimum', 'exclusiveMinimum', 'minLength', 'minItems'];
const UPPER_BOUNDS = ['maximum', 'exclusiveMaximum', 'maxLength', 'maxItems'];
const ANNOTATIONS = ['format', 'contentMediaType'];

const isNumeric = ({ type }: JsonSchema): boolean => type === 'number' || type === 'integer';

export function canOverlap(left: JsonSchema, right: JsonSchema): boolean {
  if (left.type === undefined || right.type === undefined) return true;
  return left.type === right.type || (isNumeric(left) && isNumeric(right));
}

/** What fits both schemas: their keywords side by side where those do not clash. */
export function both(left: JsonSchema, right: JsonSchema): JsonSchema {
  if (left === NOTHING || right === NOTHING || !canOverlap(left, right)) return NOTHING;
  const joined: Record<string | symbol, unknown> = { ...left, [AS_TEXT]: undefined };
  joined[HOLDS] ??= right[HOLDS];
  for (const [keyword, theirs] of Object.entries<unknown>({ ...right })) {
    const ours = keyword in joined ? joined[keyword] : (joined[keyword] = theirs);
    if (JSON.stringify(ours) === JSON.stringify(theirs)) continue;
    if (LOWER_BOUNDS.includes(keyword)) joined[keyword] = Math.max(Number(ours), Number(theirs));
    else if (UPPER_BOUNDS.includes(keyword)) joined[keyword] = Math.min(Number(ours), Number(theirs));
    else if (keyword === 'type') joined[keyword] = 'integer';
    else if (keyword === 'description') joined[keyword] = `${String(ours)} ${String(theirs)}`;
    else if (!ANNOTATIONS.includes(keyword) || left.pattern === undefined) return bothApart(left, right);
  }
  // `additionalProperties` only sees the `properties` beside it, so joining would change its meaning.
  // So it is with `items` and `prefixItems`.
  const mixesItems = (left.items ?? right.items) && (left.prefixItems ?? right.prefixItems);
  return mixesItems || (left.type === 'object' && right.type === 'object') ? bothApart(left, right) : joined;
}

function bothApart(left: JsonSchema, right: JsonSchema): JsonSchema {
  return { ...left, [AS_TEXT]: undefined, allOf: [...(left.allOf ?? []), right] };
}

/** A value as JSON holds it, with a bigint as text. */
export function asJson(value: unknown): unknown {
  const text: string | undefined = JSON.stringify(value, (_key, inner: unknown) =>
    typeof inner === 'bigint' ? String(inner) : inner,
  );
  return typeof text === 'string' ? JSON.parse(text) : undefined;
}

/** With the keywords of `meta`, which win over ours. */
export function withMeta(schema: JsonSchema, meta: Traits['meta']): JsonSchema {
  return meta === undefined || schema === NOTHING
    ? schema
    : { ...schema, ...typed<JsonSchema>(asJson(meta)) };
}
