import type { Node } from '../parser/node.js';

export type JsonType = 'string' | 'number' | 'integer' | 'boolean' | 'null' | 'array' | 'object';

/**
 * A note on what the parser makes of a value, for the checks that follow: a string may be a date or a
 * decimal. `converted` went through a transform. `spelled` is text read as another type, as in
 * `P.string.and(P.id)`. The note is never written to a document.
 */
export const HOLDS: unique symbol = Symbol('holds');
/** A note with the pattern of text that the parser also reads, such as the digits of an integer. It is never written either. */
export const AS_TEXT: unique symbol = Symbol('as text');

/** A note with the parser of an array's items. */
export const ITEM: unique symbol = Symbol('item');

/** A note with the types that a file may have, of which `contentMediaType` can say only one. */
export const MEDIA_TYPES: unique symbol = Symbol('media types');

/** The part of JSON Schema 2020-12 that parsers describe themselves in. */
export interface JsonSchema {
  readonly [HOLDS]?: 'bigint' | 'decimal' | 'date' | 'file' | 'list' | 'converted' | 'spelled' | undefined;
  readonly [AS_TEXT]?: string | undefined;
  readonly [ITEM]?: Node;
  readonly [MEDIA_TYPES]?: readonly string[];
  readonly $ref?: string;
  readonly type?: JsonType;
  readonly description?: string;
  readonly deprecated?: boolean;
  readonly default?: unknown;
  readonly examples?: readonly unknown[];
  readonly const?: unknown;
  readonly enum?: readonly unknown[];
  readonly format?: string;
  readonly pattern?: string;
  readonly minLength?: number;
  readonly maxLength?: number;
  readonly contentMediaType?: string;
  readonly contentSchema?: JsonSchema;
  readonly minimum?: number;
  readonly maximum?: number;
  readonly exclusiveMinimum?: number;
  readonly exclusiveMaximum?: number;
  readonly items?: JsonSchema;
  readonly prefixItems?: readonly JsonSchema[];
  readonly minItems?: number;
  readonly maxItems?: number;
  readonly uniqueItems?: boolean;
  readonly properties?: Readonly<Record<string, JsonSchema>>;
  readonly required?: readonly string[];
  readonly patternProperties?: Readonly<Record<string, JsonSchema>>;
  readonly additionalProperties?: JsonSchema | false;
  readonly propertyNames?: JsonSchema;
  readonly anyOf?: readonly JsonSchema[];
  readonly oneOf?: readonly JsonSchema[];
  /** Written only for OpenAPI. */
  readonly discriminator?: {
    readonly propertyName: string;
    readonly mapping: Readonly<Record<string, string>>;
  };
  readonly allOf?: readonly JsonSchema[];
  readonly not?: JsonSchema;
}

/** `'input'` describes what a parser accepts, and `'output'` what it gives. */
export type Side = 'input' | 'output';

/** What a definition is given to write its schema with. */
export interface SchemaWriter {
  readonly side: Side;
  /** The output is described as `encode` writes it: under the client's keys, and from before any conversion. */
  readonly isEncoded: boolean;
  /** The schema of an operand, without its description and default, which pass to the operator. */
  operand(node: Node): JsonSchema;
  /** As `operand`, but with named schemas written out, for a rule that depends on their type. */
  inlined(node: Node): JsonSchema;
  /** The schema of the branch with this tag. */
  variant(tag: string, node: Node): JsonSchema;
  /** The schema of a field, an item or a whole parser, with its description and default. */
  value(node: Node): JsonSchema;
  /** The schema of a parser that may contain itself: a reference if it does. */
  recursive(node: Node): JsonSchema;
}
