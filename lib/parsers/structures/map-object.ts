import { typed } from '../../core/boundary.js';
import type { Field, MapStructure } from '../../core/definition.js';
import { Mark } from '../../core/marks.js';
import { mistake } from '../../core/mistakes.js';
import { createNode, fieldsWith, type Node } from '../../core/node.js';
import { OPTIONAL, withMarks } from '../../core/traits.js';
import type { Shape } from '../../core/types/infer.js';
import type { MapParser } from '../../core/types/parser.js';
import { isPlainObject } from '../../core/values.js';
import { asForm } from '../../engine/containers/form-map.js';
import { mapNode } from '../../engine/containers/map.js';
import { andNode } from '../../engine/operators/and.js';
import { nodeOf, ParserObject } from '../parser-object.js';
import { fieldsOf } from './shorthand.js';

function wrapped(node: Node): ParserObject {
  return node.definition.kind === 'map' ? new MapObject(node) : new ParserObject(node);
}

/** A field remembers the parser it was declared with, so that `.shape` gives that one back. */
function parserOf({ node, source }: Field): unknown {
  if (source instanceof ParserObject) return source;
  return wrapped(node);
}

/** The fields of a map, which stay sensitive or enforced if the map as a whole is. */
function fieldsWithMarks(map: Node | undefined): readonly Field[] | undefined {
  if (map?.definition.kind !== 'map') return undefined;
  const marks = map.traits.marks & (Mark.sensitive | Mark.enforced);
  if (marks === Mark.none) return map.definition.fields;
  return map.definition.fields.map(({ key, node }) => ({
    key,
    node: createNode(node.definition, withMarks(node.traits, marks)),
  }));
}

class MapObject extends ParserObject {
  #shape: Readonly<Record<string, unknown>> | undefined;

  protected override like(node: Node): ParserObject {
    return new MapObject(node);
  }

  private get structure(): MapStructure {
    return typed(this.node.definition);
  }

  private get fields(): readonly Field[] {
    return this.structure.fields;
  }

  private withFields(fields: readonly Field[], strict = this.structure.strict): MapObject {
    const node = mapNode(fields, strict, this.node.traits);
    return new MapObject(this.structure.isForm ? asForm(node) : node);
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
    return wrapped(andNode(this.node, nodeOf(other, 'The argument of and')));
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
    return this.withFields(fieldsWith(OPTIONAL, this.fields));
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

/** A map that reads its input as a form, in `parse` and as a Standard Schema too: blanks, one value for an array, brackets, dots and `FormData`. */
export function form<S extends Shape>(shape: S): MapParser<S, 'optional'> {
  if (!isPlainObject(shape)) throw mistake('The argument of P.form', 'an object of parsers', shape);
  return typed(new MapObject(asForm(mapNode(fieldsOf(shape), false))));
}
