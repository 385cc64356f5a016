import { mistake, requireOptions } from '../core/text/mistakes.js';
import type { ParserLike } from '../core/types/infer.js';
import type { Side } from '../core/types/json-schema.js';
import { toNode } from '../parsers/structures/shorthand.js';
import { schemaDocument, type Target } from '../schema/targets.js';

/** The options of `toJsonSchema`. */
export interface JsonSchemaOptions {
  /** The dialect; `'draft-2020-12'` by default. */
  readonly target?: Target | undefined;
  /** `'input'` (the default) describes the plain JSON that the parser accepts, and `'output'` its result as JSON. */
  readonly side?: Side | undefined;
}

const SIDES: readonly unknown[] = ['input', 'output'];

/** Gives the JSON Schema of a parser or a shape. */
export function toJsonSchema(
  parserOrShape: ParserLike,
  options: JsonSchemaOptions = {},
): Record<string, unknown> {
  requireOptions('toJsonSchema', options, ['target', 'side']);
  const { target = 'draft-2020-12', side = 'input' } = options;
  if (!SIDES.includes(side)) throw mistake('The side', "'input' or 'output'", side);
  return schemaDocument(toNode(parserOrShape, 'The first argument of toJsonSchema'), target, side);
}
