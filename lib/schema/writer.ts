import { isRight } from 'fp-ts/lib/Either.js';
import { parseWith } from '../core/boundary.js';
import type { Definition } from '../core/definition.js';
import type { Node } from '../core/node.js';
import { settled } from '../core/traits.js';
import type { JsonSchema, SchemaWriter, Side } from '../core/types/json-schema.js';
import { anyOf, asJson } from './combine.js';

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
    const { ifAbsent, description } = settled(node.traits);
    let schema = this.operand(node);
    if (ifAbsent?.kind === 'default' && ifAbsent.value !== undefined) {
      schema =
        this.side === 'input'
          ? { ...schema, default: asJson(ifAbsent.value) }
          : allowingDefault(node, schema);
    }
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

/** A default is not validated, so the output schema needs a branch for one that the parser could not have given. */
function allowingDefault(node: Node, schema: JsonSchema): JsonSchema {
  const jsonFor = (input: unknown): unknown => {
    const result = parseWith(node, input);
    return isRight(result) ? asJson(result.right) : undefined;
  };
  // What follows a transform fits already, and its function is not run for the sake of a document.
  const fallback = Object.keys(schema).length === 0 ? undefined : jsonFor(undefined);
  if (fallback === undefined || JSON.stringify(jsonFor(fallback)) === JSON.stringify(fallback)) return schema;
  return anyOf([schema, fallback === null ? { type: 'null' } : { const: fallback }]);
}
