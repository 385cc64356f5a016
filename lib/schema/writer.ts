import { isRight } from 'fp-ts/lib/Either.js';
import { parseWith } from '../core/call/boundary.js';
import type { Run } from '../core/call/context.js';
import { withClientKeys } from '../core/parser/client-keys.js';
import { withoutOuterLazy, type Node } from '../core/parser/node.js';
import { notesOf } from '../core/parser/notes.js';
import { ifAbsentOf } from '../core/parser/presence.js';
import { HOLDS, type JsonSchema, type SchemaWriter, type Side } from '../core/types/json-schema.js';
import { getOrCreate } from '../core/values/get-or-create.js';
import { anyOf, asJson, eachBranch } from './combine.js';
import type { Component, Components, View } from './components.js';
import { schemaOf } from './definition-schema.js';
import { examplesOf } from './examples.js';
import { mustBeSent } from './map-schema.js';

// Deeper than any written shape: a lazy parser that builds a new parser for each level never ends.
const MAX_OPEN_LAZIES = 64;

const pascalCase = (text: string): string =>
  text
    .split(/[^a-z\d]+/i)
    .map((word) => word.charAt(0).toUpperCase() + word.slice(1))
    .join('');

/** Writes the schemas of one side of a document, and collects named and recursive ones as its components. */
export class DocumentWriter implements SchemaWriter {
  /** By a definition's `run`, which a named copy of a parser shares with it, and then by name. */
  private readonly written = new Map<Run, Map<string, Component>>();
  /** The component that a parser which contains itself refers to. */
  private readonly recursions = new Map<Run, Component>();
  private readonly openLazies = new Set<Run>();
  /** The name of the innermost named schema that is being written. */
  private owner = '';
  private anonymous = 0;
  readonly side: Side;
  readonly isEncoded: boolean;

  constructor(
    private readonly view: View,
    readonly components: Components,
    /** What recursive schemas without a name are called, before their number. */
    private readonly namePrefix: string,
    /** OpenAPI's discriminator ignores a branch that is written in place. */
    private readonly refersToVariants: boolean,
  ) {
    this.side = view === 'input' ? view : 'output';
    this.isEncoded = view === 'encoded';
  }

  operand(node: Node): JsonSchema {
    const { named } = node.definition;
    return named === undefined ? schemaOf(node.definition, this) : this.referTo(node, named.name, 'given');
  }

  inlined(node: Node): JsonSchema {
    const expanded = (schema: JsonSchema): JsonSchema =>
      eachBranch(schema, (branch) => {
        const component = this.components.behind(branch);
        if (component?.naming !== 'given' || component.schema === undefined) return branch;
        // A transform may have left its note on the reference.
        return branch[HOLDS] === 'converted' ? branch : expanded(component.schema);
      });
    return expanded(this.operand(node));
  }

  variant(tag: string, branch: Node): JsonSchema {
    const node = withoutOuterLazy(branch);
    const { named } = node.definition;
    if (named === undefined && !this.refersToVariants) return this.value(node);
    const byTag = `${this.owner}${pascalCase(tag)}` || 'Variant';
    return this.referTo(node, named?.name ?? byTag, 'derived', byTag);
  }

  value(node: Node): JsonSchema {
    const ifAbsent = ifAbsentOf(node);
    const { description } = notesOf(node);
    let schema = this.operand(node);
    if (
      ifAbsent?.kind === 'default' &&
      ifAbsent.value !== undefined &&
      !mustBeSent(node) &&
      !this.isEncoded
    ) {
      schema =
        this.side === 'input'
          ? { ...schema, default: withClientKeys([node], asJson(ifAbsent.value)) }
          : allowingDefault(node, schema);
    }
    const examples = examplesOf(node, this.isEncoded ? 'input' : this.side);
    if (examples.length > 0) schema = { ...schema, examples };
    return description === descriptionOfNamed(withoutOuterLazy(node))
      ? schema
      : described(schema, description);
  }

  recursive(node: Node): JsonSchema {
    const { run, named } = node.definition;
    if (this.openLazies.size >= MAX_OPEN_LAZIES) {
      throw new TypeError('P.lazy must return the same parser at each level for it to have a JSON Schema');
    }
    if (this.openLazies.has(run) && !this.recursions.has(run) && named === undefined)
      this.recursions.set(
        run,
        this.components.add(`${this.namePrefix}${++this.anonymous}`, 'derived', this.view, node),
      );
    const known = named === undefined ? this.recursions.get(run) : undefined;
    if (known !== undefined) return { $ref: known.placeholder };

    this.openLazies.add(run);
    const schema = this.operand(node);
    this.openLazies.delete(run);
    const component = named === undefined ? this.recursions.get(run) : undefined;
    if (component === undefined) return schema;
    component.schema = schema;
    return { $ref: component.placeholder };
  }

  private referTo(node: Node, name: string, naming: Component['naming'], otherwise = name): JsonSchema {
    const { definition } = node;
    const byName = getOrCreate(this.written, definition.run, () => new Map<string, Component>());
    // A branch keeps the name that it got first, wherever its union comes back.
    const id = naming === 'given' ? name : '';
    const known = byName.get(id);
    if (known !== undefined) return { $ref: known.placeholder };
    const component = this.components.add(name, naming, this.view, node, otherwise);
    byName.set(id, component);
    const description = naming === 'given' ? descriptionOfNamed(node) : notesOf(node).description;
    // A name may have been given to a copy of a recursive parser, or to the lazy one that stands for it.
    const target = definition.kind === 'lazy' ? definition.target().definition : definition;
    const meant = target.named === undefined ? target : definition;
    const outer = this.recursions.get(meant.run);
    this.recursions.set(meant.run, component);
    const { owner } = this;
    if (naming === 'given') this.owner = name;
    component.schema = described(schemaOf(meant, this), description);
    this.owner = owner;
    if (outer === undefined) this.recursions.delete(meant.run);
    else this.recursions.set(meant.run, outer);
    return { $ref: component.placeholder };
  }
}

/** The description that a parser had when it got its name. A later one is that of the place where it is used. */
function descriptionOfNamed({ definition: { named } }: Node): string | undefined {
  return named && notesOf(named.node).description;
}

function described(schema: JsonSchema, description: string | undefined): JsonSchema {
  if (description === undefined) return schema;
  return { ...schema, description: [description, schema.description].filter(Boolean).join('\n\n') };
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
