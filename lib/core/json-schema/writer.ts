import { isRight } from 'fp-ts/lib/Either.js';
import { parseWith } from '../boundary.js';
import { traitsWhenAbsent, type Definition, type Node } from '../node.js';
import { anyOf, asJson } from './combine.js';
import type { JsonSchema, SchemaWriter, Side } from './schema.js';

// Deeper than any written shape: a lazy parser that builds a new parser for each level never ends.
const MAX_OPEN_LAZIES = 64;

/** Writes the schemas of one document, collecting recursive ones as named definitions. */
export class DocumentWriter implements SchemaWriter {
  readonly definitions = new Map<string, JsonSchema>();
  private readonly names = new Map<Definition, string>();
  private readonly open = new Set<Definition>();

  constructor(
    readonly side: Side,
    /** What stands before a definition's name in a `$ref`, such as '#/$defs/'. */
    private readonly location: string,
    private readonly namePrefix = 'Recursive',
  ) {}

  operand({ definition }: Node): JsonSchema {
    return definition.schema(this);
  }

  value(node: Node): JsonSchema {
    const { presence, description: inherited } = traitsWhenAbsent(node);
    let schema = this.operand(node);
    const shown = presence?.kind === 'default' && (this.side === 'input' || !presence.converted);
    const fallback = shown ? asJson(presence.value) : undefined;
    if (fallback !== undefined && this.side === 'input') schema = { ...schema, default: fallback };
    else if (fallback !== undefined && !givesBack(node, schema, fallback)) {
      schema = anyOf([schema, fallback === null ? { type: 'null' } : { const: fallback }]);
    }
    const description = node.traits.description ?? inherited;
    if (description === undefined) return schema;
    return { ...schema, description: [description, schema.description].filter(Boolean).join('\n\n') };
  }

  recursive(node: Node): JsonSchema {
    const { definition } = node;
    if (this.open.has(definition) && !this.names.has(definition)) {
      this.names.set(definition, `${this.namePrefix}${this.names.size + 1}`);
    }
    const known = this.names.get(definition);
    if (known !== undefined) return { $ref: this.location + known };
    if (this.open.size >= MAX_OPEN_LAZIES) {
      throw new TypeError('P.lazy must return the same parser at each level for it to have a JSON Schema');
    }
    this.open.add(definition);
    const schema = this.operand(node);
    this.open.delete(definition);
    const name = this.names.get(definition);
    if (name === undefined) return schema;
    this.definitions.set(name, schema);
    return { $ref: this.location + name };
  }
}

/** A default is not validated, so it fits the output schema only if the parser could have given it. */
function givesBack(node: Node, schema: JsonSchema, json: unknown): boolean {
  if (Object.keys(schema).length === 0) return true;
  const result = parseWith(node, json);
  return isRight(result) && JSON.stringify(asJson(result.right)) === JSON.stringify(json);
}
