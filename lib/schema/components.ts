import { typed } from '../core/call/boundary.js';
import type { Node } from '../core/parser/node.js';
import type { JsonSchema, Side } from '../core/types/json-schema.js';
import { getOrCreate } from '../core/values/get-or-create.js';
import { isMap } from '../core/values/values.js';

/** What a schema describes: a side of its parser, or what `encode` writes. */
export type View = Side | 'encoded';

const VIEWS: readonly View[] = ['input', 'encoded', 'output'];

/** A schema that stands once in a document, and is referred to. */
export interface Component {
  /** Stands in each `$ref` to it until all components are known and have their names. */
  readonly placeholder: string;
  readonly name: string;
  /** A name that the user gave must be used. A derived one gives way. */
  readonly naming: 'given' | 'derived';
  /** What it is called if it gives way, with a number if that is taken too. */
  readonly otherwise: string;
  readonly side: View;
  readonly node: Node;
  /** `undefined` while it is being written. */
  schema: JsonSchema | undefined;
}

// No text of a user's starts with NUL. The pattern finds it in JSON.
const PLACEHOLDER = /"\\u0000component (\d+)"/g;

const indexIn = (placeholder: string): number => Number(placeholder.split(' ')[1]);
const textOfSchema = ({ schema }: Component): string => JSON.stringify(schema);

// Models that refer to each other have more paths between them than any document could hold.
const MAX_IN_PLACE = 2000;
const MAX_LEVELS_IN_PLACE = 64;

/** The components of one document, of both sides. */
export class Components {
  readonly all: Component[] = [];

  add(name: string, naming: Component['naming'], side: View, node: Node, otherwise = name): Component {
    const component = {
      placeholder: `\0component ${this.all.length}`,
      name,
      naming,
      otherwise,
      side,
      node,
      schema: undefined,
    };
    this.all.push(component);
    return component;
  }

  behind({ $ref }: JsonSchema): Component | undefined {
    return $ref === undefined ? undefined : this.all[indexIn($ref)];
  }

  /** Those that a document refers to, directly or not, in the order that they were added. */
  private usedBy(json: string): Component[] {
    const referredIn = (text: string): Component[] =>
      Array.from(text.matchAll(PLACEHOLDER), ([, index]) => this.all[Number(index)] ?? []).flat();
    // A set also visits what is added while it is walked, and visits nothing twice.
    const used = new Set(referredIn(json));
    for (const component of used) for (const inner of referredIn(textOfSchema(component))) used.add(inner);
    return this.all.filter((component) => used.has(component));
  }

  /** A number for each component, which those of one name share if they are equal, references included. */
  private kinds(): number[] {
    const numbered = (texts: readonly string[]): number[] => {
      const numbers = new Map<string, number>();
      return texts.map((text) => getOrCreate(numbers, text, () => numbers.size));
    };
    const texts = this.all.map(textOfSchema);
    const references = texts.map((text) =>
      Array.from(text.matchAll(PLACEHOLDER), ([, index]) => Number(index)),
    );
    const own = this.all.map(({ name, side }, index) => {
      const text = texts[index]?.replace(PLACEHOLDER, '') ?? '';
      // A document leaves that keyword out of an answer, which thus cannot share the component of a request.
      return `${name} ${side === 'input' && text.includes('"additionalProperties":false')} ${text}`;
    });
    for (let kinds = numbered(own); ;) {
      const finer = numbered(
        references.map((inner, index) => [index, ...inner].map((one) => kinds[one]).join()),
      );
      if (finer.every((kind, index) => kind === kinds[index])) return kinds;
      kinds = finer;
    }
  }

  /** Throws if two schemas of one side were given the same name. */
  requireDistinct(): void {
    const kinds = this.kinds();
    const first = new Map<string, number>();
    this.all.forEach(({ name, naming, side }, index) => {
      const kind = kinds[index] ?? 0;
      if (naming === 'given' && getOrCreate(first, `${side} ${name}`, () => kind) !== kind)
        throw new TypeError(`Two different schemas are named "${name}"`);
    });
  }

  /** The schema with each component in place of the references to it, as far as that comes to an end. */
  inPlace(root: JsonSchema): JsonSchema {
    let room = MAX_IN_PLACE;
    const inside = (schema: JsonSchema, open: readonly Component[]): JsonSchema =>
      typed(
        JSON.parse(JSON.stringify(schema), (_key, value: unknown) => {
          const component = isMap(value) && typeof value.$ref === 'string' && this.behind(value);
          if (!component) return value;
          const beside = Object.fromEntries(Object.entries(value).filter(([keyword]) => keyword !== '$ref'));
          if (open.includes(component) || open.length === MAX_LEVELS_IN_PLACE || room-- <= 0)
            return { description: `${component.name} again, which cannot be written out here.`, ...beside };
          return { ...inside(component.schema ?? {}, [...open, component]), ...beside };
        }),
      );
    return inside(root, []);
  }

  /** The final names of the components that are used, by their placeholders. Equal ones share theirs. */
  private namesOf(used: readonly Component[], reserved: readonly string[]): Map<Component, string> {
    const kinds = this.kinds();
    const byKind = new Map<number | undefined, string>();
    const taken = new Set(reserved);
    const holders = new Map<string, View>();
    const forSide = (name: string, side: View): string => {
      const isHeld = VIEWS.indexOf(holders.get(name) ?? side) < VIEWS.indexOf(side);
      if (!isHeld) return name;
      return side === 'output' && holders.get(`${name}Output`) === 'encoded'
        ? `${name}Result`
        : `${name}Output`;
    };
    const freeName = ({ name, naming, otherwise, side }: Component): string => {
      let free = forSide(name, side);
      if (taken.has(free) && naming === 'given')
        throw new TypeError(`Two different schemas are named "${free}"`);
      for (let number = 1; taken.has(free); number++)
        free = forSide(`${otherwise}${number > 1 ? number : ''}`, side);
      taken.add(free);
      holders.set(free, side);
      return free;
    };
    const rank = ({ naming, side }: Component): number =>
      (naming === 'given' ? 0 : VIEWS.length) + VIEWS.indexOf(side);
    return new Map(
      used
        .toSorted((a, b) => rank(a) - rank(b))
        .map((component) => [
          component,
          getOrCreate(byKind, kinds[indexIn(component.placeholder)], () => freeName(component)),
        ]),
    );
  }

  /**
   * Names the components that `document` uses. Gives it, and their schemas as `write` makes them, with
   * references that start with `location`.
   */
  resolve<Document, Written>(
    document: Document,
    location: string,
    write: (schema: JsonSchema, side: View) => Written,
    reserved: readonly string[] = [],
  ): [Document, Record<string, Written>] {
    if (this.all.length === 0) return [document, {}];
    this.requireDistinct();
    const names = this.namesOf(this.usedBy(JSON.stringify(document)), reserved);
    const references = new Map<unknown, string>(
      Array.from(names, ([{ placeholder }, name]) => [placeholder, location + name]),
    );
    const schemas = Object.fromEntries(
      Array.from(names, ([{ schema = {}, side }, name]) => [name, write(schema, side)]),
    );
    return typed(
      JSON.parse(
        JSON.stringify([document, schemas]),
        (_key, value: unknown) => references.get(value) ?? value,
      ),
    );
  }
}
