import { typed } from '../../core/call/boundary.js';
import type { Field, MapLayout } from '../../core/parser/definition.js';
import { fieldsWith } from '../../core/parser/fields.js';
import { Mark } from '../../core/parser/marks.js';
import { createNode, type Node } from '../../core/parser/node.js';
import { containsLazy, mapsOf, operandsOf } from '../../core/parser/readers.js';
import { type Traits, withMarks } from '../../core/parser/traits.js';
import { mistake, requireOptions } from '../../core/text/mistakes.js';
import type { Shape } from '../../core/types/infer.js';
import type { MapParser, ParserOf } from '../../core/types/parser.js';
import { isPlainObject } from '../../core/values/values.js';
import { withDefaultFollowing } from '../../engine/containers/map-default.js';
import { formNode, mapNode } from '../../engine/containers/map.js';
import { andNode } from '../../engine/operators/and.js';
import { partialFields } from '../../engine/partial.js';
import { rebuilt } from '../../engine/rebuilt.js';
import { withShadowsOf } from '../../engine/shadow.js';
import { nodeOf, ParserObject } from '../parser-object.js';
import { fieldsOf, toNode } from './shorthand.js';

function wrapped(node: Node): ParserObject {
  return node.definition.kind === 'map' ? new MapObject(node) : new ParserObject(node);
}

/** A field remembers the parser it was declared with, so that `.shape` gives that one back. */
function parserOf({ node, source }: Field): unknown {
  if (source instanceof ParserObject) return ParserObject.rewritten(source, node);
  return wrapped(node);
}

function layoutOf({ definition }: Node): MapLayout {
  if (definition.kind === 'map') return definition;
  throw new TypeError('The next rule of this map is no plain map, so call shadow after the methods of a map');
}

/** The layout of a map, whose fields and `rest` stay sensitive or enforced if the map as a whole is. */
function layoutWithMarks(map: Node): Pick<MapLayout, 'fields' | 'rests' | 'dropped'> {
  const { fields, rests, dropped } = layoutOf(map);
  const marks = map.traits.marks & (Mark.sensitive | Mark.enforced);
  if (marks === Mark.none) return { fields, rests, dropped };
  const mark = (traits: Traits): Traits => withMarks(traits, marks);
  return {
    fields: fieldsWith(fields, mark),
    rests: rests.map((rest) => ({ ...rest, item: createNode(rest.item.definition, mark(rest.item.traits)) })),
    dropped,
  };
}

type Change = (map: MapLayout) => Partial<MapLayout>;

/** A change that says what is `dropped` chooses among fields, and so among those of the map's default too. */
function changed(node: Node, change: Change): Node {
  const map = layoutOf(node);
  const changes = change(map);
  const { fields = map.fields, dropped } = changes;
  const traits = dropped ? withDefaultFollowing(node.traits, map.fields, fields) : node.traits;
  return withShadowsOf(mapNode(fields, { ...map, ...changes }, traits), [node], (next) =>
    changed(next, change),
  );
}

function mergedNode(node: Node, other: Node): Node {
  const added = layoutWithMarks(other);
  const made = changed(node, ({ fields, rests, dropped }) => ({
    fields: [...new Map([...fields, ...added.fields].map((field) => [field.name, field])).values()],
    rests: added.rests.length > 0 ? added.rests : rests,
    dropped: [...dropped, ...added.dropped],
  }));
  return withShadowsOf(made, [node, other], mergedNode);
}

class MapObject extends ParserObject {
  #shape: Readonly<Record<string, unknown>> | undefined;

  protected override like(node: Node): ParserObject {
    return new MapObject(node);
  }

  private get fields(): readonly Field[] {
    return layoutOf(this.node).fields;
  }

  private changed(change: Change): MapObject {
    return new MapObject(changed(this.node, change));
  }

  private keeping(method: string, names: readonly unknown[], keepsNamed: boolean): MapObject {
    for (const given of names) {
      if (!this.fields.some(({ name }) => name === given))
        throw mistake(`A key given to ${method}`, "one of the map's", given);
    }
    const isKept = ({ name }: Field): boolean => names.includes(name) === keepsNamed;
    return this.changed(({ fields, dropped }) => ({
      fields: fields.filter(isKept),
      dropped: [...dropped, ...fields.flatMap((field) => (isKept(field) ? [] : [field.key, field.name]))],
    }));
  }

  get shape(): Readonly<Record<string, unknown>> {
    return (this.#shape ??= Object.freeze(
      Object.fromEntries(this.fields.map((field) => [field.name, parserOf(field)])),
    ));
  }

  override and(other: unknown): ParserObject {
    return wrapped(andNode(this.node, nodeOf(other, 'The argument of and')));
  }

  merge(other: unknown): MapObject {
    const added = isPlainObject(other) ? mapNode(fieldsOf(other)) : ParserObject.nodeIn(other);
    if (added?.definition.kind !== 'map')
      throw mistake('The argument of merge', 'a map or an object of parsers', other);
    return new MapObject(mergedNode(this.node, added));
  }

  pick(...names: readonly string[]): MapObject {
    return this.keeping('pick', names, true);
  }

  omit(...names: readonly string[]): MapObject {
    return this.keeping('omit', names, false);
  }

  partial(options: { readonly deep?: unknown } = {}): MapObject {
    requireOptions('partial', options, ['deep']);
    const { deep = false } = options;
    if (typeof deep !== 'boolean') throw mistake('The option deep of partial', 'a boolean', deep);
    return this.changed((map) => ({ fields: partialFields(map, deep) }));
  }

  strict(): MapObject {
    return this.changed(() => ({ strict: true }));
  }

  rest(value: unknown, key?: unknown): MapObject {
    const item = toNode(value, 'The value of rest');
    const rests = [{ item, key: key === undefined ? key : nodeOf(key, 'The key of rest') }];
    return this.changed(() => ({ rests }));
  }
}

/** Reads an object with these fields, and leaves its other keys out. Fields are optional unless `required()`. */
export function map<S extends Shape>(shape: S): MapParser<S, 'optional'> {
  if (!isPlainObject(shape)) throw mistake('The argument of P.map', 'an object of parsers', shape);
  return typed(new MapObject(mapNode(fieldsOf(shape))));
}

/** The same parser with each map that reads its input made a form. */
function asForm(node: Node): Node {
  const { definition, traits } = node;
  if (definition.kind !== 'map' && definition.kind !== 'lazy' && operandsOf(definition).length === 0)
    return node;
  const made =
    definition.kind === 'map'
      ? mapNode(definition.fields, { ...definition, isForm: true }).definition
      : rebuilt(definition, (part, isNext) => (isNext ? part : asForm(part)));
  return withShadowsOf(createNode(made, traits), [node], asForm);
}

/** A map that reads its input as a form, in `parse` and as a Standard Schema too: blanks, one value for an array, brackets, dots and `FormData`. */
export function form<S extends Shape>(shape: S): MapParser<S, 'optional'>;
/** The same of a map that exists, such as an endpoint's body. It may be refined, or a union. */
export function form<Given extends ParserOf<object | null | undefined>>(map: Given): Given;
export function form(given: unknown): unknown {
  if (isPlainObject(given)) return new MapObject(formNode(fieldsOf(given)));
  const node = ParserObject.nodeIn(given);
  if (node === undefined || !(containsLazy(node) || mapsOf(node).length > 0))
    throw mistake('The argument of P.form', 'an object of parsers, or a map', given);
  return wrapped(asForm(node));
}
