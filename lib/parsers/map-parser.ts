import { typed } from '../core/boundary.js';
import { Mark } from '../core/failure.js';
import type { Shape } from '../core/infer.js';
import { mistake } from '../core/mistakes.js';
import { createNode, type Field, type Node } from '../core/node.js';
import { withMarks, withPresence } from '../core/traits.js';
import type { MapParser } from '../core/parser.js';
import { isPlainObject } from '../core/values.js';
import { andNode } from './and.js';
import { OPTIONAL } from './defaults.js';
import { mapNode } from './map.js';
import { nodeOf, ParserObject } from './parser.js';
import { fieldsOf } from './shape.js';

/** A field remembers the parser it was declared with, so that `.shape` gives that one back. */
function parserOf({ node, source }: Field): unknown {
  if (source instanceof ParserObject) return source;
  return node.definition.fields === undefined ? new ParserObject(node) : new MapObject(node);
}

/** The fields of a map, which stay sensitive or enforced if the map as a whole is. */
function fieldsWithMarks(map: Node | undefined): readonly Field[] | undefined {
  const marks = (map?.traits.marks ?? Mark.none) & (Mark.sensitive | Mark.enforced);
  if (marks === Mark.none) return map?.definition.fields;
  return map?.definition.fields?.map(({ key, node }) => ({
    key,
    node: createNode(node.definition, withMarks(node.traits, marks)),
  }));
}

class MapObject extends ParserObject {
  #shape: Readonly<Record<string, unknown>> | undefined;

  protected override like(node: Node): ParserObject {
    return new MapObject(node);
  }

  private get fields(): readonly Field[] {
    return this.node.definition.fields ?? [];
  }

  private withFields(fields: readonly Field[], strict = this.node.definition.strict === true): MapObject {
    return new MapObject(mapNode(fields, strict, this.node.traits));
  }

  private requireKeys(method: string, keys: readonly unknown[]): void {
    for (const given of keys) {
      if (!this.fields.some(({ key }) => key === given))
        throw mistake(`A key given to ${method}`, "one of the map's", given);
    }
  }

  get shape(): Readonly<Record<string, unknown>> {
    return (this.#shape ??= Object.freeze(
      Object.fromEntries(this.fields.map((field) => [field.key, parserOf(field)])),
    ));
  }

  override and(other: unknown): ParserObject {
    const node = andNode(this.node, nodeOf(other, 'The argument of and'));
    return node.definition.fields === undefined ? new ParserObject(node) : new MapObject(node);
  }

  merge(other: unknown): MapObject {
    const added = isPlainObject(other) ? fieldsOf(other) : fieldsWithMarks(ParserObject.nodeIn(other));
    if (added === undefined) throw mistake('The argument of merge', 'a map or an object of parsers', other);
    return this.withFields([
      ...new Map([...this.fields, ...added].map((field) => [field.key, field])).values(),
    ]);
  }

  pick(...keys: readonly string[]): MapObject {
    this.requireKeys('pick', keys);
    return this.withFields(this.fields.filter(({ key }) => keys.includes(key)));
  }

  omit(...keys: readonly string[]): MapObject {
    this.requireKeys('omit', keys);
    return this.withFields(this.fields.filter(({ key }) => !keys.includes(key)));
  }

  partial(): MapObject {
    const optional = ({ key, node }: Field): Field => ({
      key,
      node: createNode(node.definition, withPresence(node.traits, OPTIONAL)),
    });
    return this.withFields(this.fields.map(optional));
  }

  strict(): MapObject {
    return this.withFields(this.fields, true);
  }
}

/** Reads an object with these fields, and leaves its other keys out. Fields are optional unless `required()`. */
export function map<S extends Shape>(shape: S): MapParser<S, 'optional'> {
  if (!isPlainObject(shape)) throw mistake('The argument of P.map', 'an object of parsers', shape);
  return typed(new MapObject(mapNode(fieldsOf(shape), false)));
}
