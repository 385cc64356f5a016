import type { Run } from '../core/call/context.js';
import { type Node, withoutOuterLazy } from '../core/parser/node.js';
import { notesOf } from '../core/parser/notes.js';
import { ifAbsentOf } from '../core/parser/presence.js';
import type { Traits } from '../core/parser/traits.js';
import { HOLDS, type JsonSchema, type SchemaWriter, type Side } from '../core/types/json-schema.js';
import { getOrCreate } from '../core/values/get-or-create.js';
import { eachBranch, withMeta } from './combine.js';
import type { Component, Components, View } from './components.js';
import { allowingDefault, defaultAsSent } from './defaults.js';
import { schemaOf } from './definition-schema.js';
import { examplesOf } from './examples.js';
import { mustBeSent } from './map-schema.js';

// Deeper than any written shape: a lazy parser that builds a new parser for each level never ends.
const MAX_OPEN_LAZIES = 64;
// Below so many, a component waits until the outer ones are written, so that any number may refer to each other.
const MAX_OPEN_AROUND_COMPONENT = 8;
const MAX_POSTPONED = 10_000;
const ENDLESS = 'P.lazy must return the same parser at each level for it to have a JSON Schema';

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
  private readonly postponed = new Map<Component, () => void>();
  private isCatchingUp = false;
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
    const schema =
      named === undefined ? schemaOf(node.definition, this) : this.referTo(node, named.name, 'given');
    return withMeta(schema, metaSinceNamed(node));
  }

  inlined(node: Node): JsonSchema {
    const expanded = (schema: JsonSchema): JsonSchema =>
      eachBranch(schema, (branch) => {
        const component = this.components.behind(branch);
        if (component !== undefined) this.postponed.get(component)?.();
        if (component?.naming !== 'given' || component.schema === undefined) return branch;
        // A transform may have left its note on the reference.
        if (branch[HOLDS] === 'converted') return branch;
        const beside = Object.entries(branch).filter(([keyword]) => keyword !== '$ref');
        return withMeta(
          expanded(component.schema),
          beside.length > 0 ? Object.fromEntries(beside) : undefined,
        );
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
      const sent = this.side === 'input' ? defaultAsSent(node, ifAbsent.value) : undefined;
      if (sent !== undefined) schema = { ...schema, default: sent };
      else if (this.side === 'output') schema = allowingDefault(node, schema);
    }
    const examples = examplesOf(node, this.isEncoded ? 'input' : this.side);
    if (examples.length > 0) schema = { ...schema, examples };
    return description === descriptionOfNamed(withoutOuterLazy(node))
      ? schema
      : described(schema, description);
  }

  recursive(node: Node): JsonSchema {
    const { run, named } = node.definition;
    if (this.openLazies.size >= MAX_OPEN_LAZIES)
      throw new TypeError(
        `${ENDLESS}, and over ${MAX_OPEN_LAZIES} parsers that refer to each other must be named`,
      );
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
    if (component !== undefined) component.schema = schema;
    if (this.openLazies.size === 0 && !this.isCatchingUp) this.catchUp();
    return component === undefined ? schema : { $ref: component.placeholder };
  }

  private catchUp(): void {
    let count = 0;
    this.isCatchingUp = true;
    // A map also visits what is added while it is walked.
    for (const write of this.postponed.values()) {
      if (++count > MAX_POSTPONED) throw new TypeError(ENDLESS);
      write();
    }
    this.isCatchingUp = false;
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
    const owner = naming === 'given' ? name : this.owner;
    const write = (): void => {
      this.postponed.delete(component);
      this.writeComponent(component, owner);
    };
    if (this.openLazies.size < MAX_OPEN_AROUND_COMPONENT) write();
    else this.postponed.set(component, write);
    return { $ref: component.placeholder };
  }

  private writeComponent(component: Component, name: string): void {
    const { node, naming } = component;
    const { definition } = node;
    const description = naming === 'given' ? descriptionOfNamed(node) : notesOf(node).description;
    const { meta } = (naming === 'given' ? (definition.named?.node ?? node) : node).traits;
    // A name may have been given to a copy of a recursive parser, or to the lazy one that stands for it.
    const target = definition.kind === 'lazy' ? definition.target().definition : definition;
    const meant = target.named === undefined ? target : definition;
    const outer = this.recursions.get(meant.run);
    this.recursions.set(meant.run, component);
    const { owner } = this;
    this.owner = name;
    component.schema = described(withMeta(schemaOf(meant, this), meta), description);
    this.owner = owner;
    if (outer === undefined) this.recursions.delete(meant.run);
    else this.recursions.set(meant.run, outer);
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

/** The keywords that a parser got after its name, which are those of the place where it is used. */
function metaSinceNamed({ definition: { named }, traits: { meta } }: Node): Traits['meta'] {
  return (
    meta &&
    Object.fromEntries(
      Object.entries(meta).filter(([key, value]) => named?.node.traits.meta?.[key] !== value),
    )
  );
}
