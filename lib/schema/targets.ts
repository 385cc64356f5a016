import { typed } from '../core/call/boundary.js';
import type { Node } from '../core/parser/node.js';
import { mistake } from '../core/text/mistakes.js';
import type { JsonSchema, Side } from '../core/types/json-schema.js';
import { anyOf, asJson } from './combine.js';
import { Components } from './components.js';
import { DocumentWriter } from './writer.js';

/** The dialects of JSON Schema that can be written. */
export type Target = 'draft-2020-12' | 'draft-07' | 'openapi-3.0';

type Written = Record<string, unknown>;

interface Dialect {
  readonly uri?: string;
  /** Without a place for them, named schemas are written out. */
  readonly definitions?: string;
  /** Rewrites one schema, whose children are already written, from draft 2020-12. */
  readonly adapt: (schema: Written, source: JsonSchema) => Written;
}

function without(schema: Written, ...keywords: readonly string[]): Written {
  return Object.fromEntries(Object.entries(schema).filter(([keyword]) => !keywords.includes(keyword)));
}

function toDraft07(written: Written, { $ref }: JsonSchema): Written {
  const { prefixItems, items } = written;
  const schema = without(written, 'contentSchema', 'prefixItems');
  if (prefixItems !== undefined)
    Object.assign(schema, { items: prefixItems }, items !== undefined && { additionalItems: items });
  // Before 2019, whatever stands beside `$ref` is ignored.
  if ($ref === undefined || Object.keys(schema).length === 1) return schema;
  const others: unknown[] = Array.isArray(schema.allOf) ? schema.allOf : [];
  return { ...without(schema, '$ref'), allOf: [{ $ref }, ...others] };
}

/** OpenAPI 3.0 has a flag for "exclusive" beside the bound, so only the tighter of two bounds stays. */
function flaggedBound(
  name: 'minimum' | 'maximum',
  sign: number,
  inclusive?: number,
  exclusive?: number,
): Written {
  if (exclusive === undefined || (inclusive !== undefined && sign * inclusive > sign * exclusive)) return {};
  return { [name]: exclusive, [sign > 0 ? 'exclusiveMinimum' : 'exclusiveMaximum']: true };
}

function anyItemOf({ prefixItems = [], maxItems = Infinity }: JsonSchema): unknown {
  return maxItems > prefixItems.length ? {} : asJson(anyOf(prefixItems));
}

function toOpenApi30(written: Written, source: JsonSchema): Written {
  const unknownTo30 = [
    'const',
    'examples',
    'contentMediaType',
    'contentEncoding',
    'examples',
    'additionalItems',
    'propertyNames',
    'patternProperties',
    'exclusiveMinimum',
    'exclusiveMaximum',
  ];
  // Its children are not written again, which would double the time with each level.
  const parts = typed<JsonSchema>(written);
  const [byPattern] = Object.values(parts.patternProperties ?? {});
  const schema: Written = {
    ...without(toDraft07(written, source), ...unknownTo30),
    ...flaggedBound('minimum', 1, source.minimum, source.exclusiveMinimum),
    ...flaggedBound('maximum', -1, source.maximum, source.exclusiveMaximum),
    ...(source.discriminator && { discriminator: { propertyName: source.discriminator.propertyName } }),
    ...(source.examples && { example: source.examples[0] }),
    ...('const' in source && { enum: [source.const] }),
    // It has no tuples, so each item may be any of them.
    ...(source.prefixItems && { items: anyItemOf(parts) }),
    ...(byPattern && { additionalProperties: byPattern }),
  };
  // There is no type 'null', and `nullable` only counts beside a type.
  if (source.type === 'null') return { ...schema, type: 'string', nullable: true, enum: [null] };
  const [first, second, third] = source.anyOf ?? [];
  if (first?.type === undefined || second?.type !== 'null' || third !== undefined) return schema;
  const inner = typed<Written>(parts.anyOf?.[0]);
  const members: unknown[] | undefined = Array.isArray(inner.enum) ? inner.enum : undefined;
  if ((first.allOf ?? first.oneOf) !== undefined || ('description' in inner && 'description' in schema))
    return schema;
  return {
    ...inner,
    ...without(schema, 'anyOf'),
    nullable: true,
    ...(members && { enum: [...members, null] }),
  };
}

const DIALECTS: Record<Target, Dialect> = {
  'draft-2020-12': {
    uri: 'https://json-schema.org/draft/2020-12/schema',
    definitions: '$defs',
    adapt: (schema) => without(schema, 'discriminator'),
  },
  'draft-07': {
    uri: 'http://json-schema.org/draft-07/schema#',
    definitions: 'definitions',
    adapt: (schema, source) => toDraft07(without(schema, 'discriminator'), source),
  },
  'openapi-3.0': { adapt: toOpenApi30 },
};

/** Generators want the `items` of every array. The length keeps it from meaning anything. */
const toOpenApi31: Dialect['adapt'] = (schema, source) =>
  source.prefixItems && !source.items ? { ...schema, items: anyItemOf(schema) } : schema;

/** How the schemas of an OpenAPI document are written. */
const IN_DOCUMENT = {
  'openapi-3.1': toOpenApi31,
  // A client that is generated from a closed object would break once the server adds a field.
  answer: (schema, source) =>
    toOpenApi31(
      source.additionalProperties === false ? without(schema, 'additionalProperties') : schema,
      source,
    ),
} satisfies Record<string, Dialect['adapt']>;

/** A schema as fresh, plain JSON in the target's dialect. */
export function write(source: JsonSchema, target: Target | keyof typeof IN_DOCUMENT): Written {
  const schema: Written = {};
  for (const [keyword, value] of Object.entries<unknown>({ ...source })) {
    schema[keyword] = Array.isArray(value) ? value.slice() : value;
  }
  for (const keyword of ['items', 'contentSchema', 'additionalProperties', 'propertyNames', 'not'] as const) {
    if (source[keyword]) schema[keyword] = write(source[keyword], target);
  }
  for (const keyword of ['anyOf', 'oneOf', 'allOf', 'prefixItems'] as const) {
    if (source[keyword]) schema[keyword] = source[keyword].map((inner) => write(inner, target));
  }
  for (const keyword of ['properties', 'patternProperties'] as const) {
    const entries = source[keyword] && Object.entries(source[keyword]);
    if (entries)
      schema[keyword] = Object.fromEntries(entries.map(([name, inner]) => [name, write(inner, target)]));
  }
  return (isTarget(target) ? DIALECTS[target].adapt : IN_DOCUMENT[target])(schema, source);
}

function isTarget(target: unknown): target is Target {
  return typeof target === 'string' && Object.hasOwn(DIALECTS, target);
}

/** The whole JSON Schema document of one parser. */
export function schemaDocument(node: Node, target: unknown, side: Side): Written {
  if (!isTarget(target)) throw mistake('The target', `one of ${Object.keys(DIALECTS).join(', ')}`, target);
  const { uri, definitions } = DIALECTS[target];
  const writer = new DocumentWriter(side, new Components(), 'Recursive', false);
  const root = writer.value(node);
  if (definitions === undefined) {
    writer.components.requireDistinct();
    return write(writer.components.inPlace(root), target);
  }
  const { $ref, ...rest } = root;
  const rootBesideDefinitions =
    $ref === undefined || target === 'draft-2020-12' ? root : { ...rest, allOf: [{ $ref }] };
  const [schema, named] = writer.components.resolve(
    write(rootBesideDefinitions, target),
    `#/${definitions}/`,
    (one) => write(one, target),
  );
  return {
    ...(uri !== undefined && { $schema: uri }),
    ...schema,
    ...(Object.keys(named).length > 0 && { [definitions]: named }),
  };
}
