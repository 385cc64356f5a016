import { getOrCreate, groupBy } from '../values/get-or-create.js';
import type { ContainerDefinition, Definition, DefinitionOf, Entries, Field, Kind } from './definition.js';
import type { Node } from './node.js';
import { NO_TRAITS } from './traits.js';

const NONE: readonly Node[] = [];

/** The parsers that an operator hands its input to. Any other parser has none, and is a reader of its input. */
export function operandsOf(definition: Definition): readonly Node[] {
  switch (definition.kind) {
    case undefined:
    case 'enum':
    case 'json':
    case 'map':
    case 'record':
    case 'array':
    case 'tuple':
      return NONE;
    case 'or':
      return definition.branches;
    case 'tagged':
      return [...definition.branches.values()];
    case 'join':
      return [definition.left, definition.right];
    case 'pipe':
    case 'checked':
    case 'nullable':
    case 'optional':
    case 'refine':
    case 'transform':
      return [definition.inner];
    case 'lazy':
      return [definition.target()];
  }
}

/** What a value goes through on its way to a parser's result: its operands, a later step, or what is inside JSON text. */
export function stepsOf(definition: Definition): readonly Node[] {
  if (definition.kind === 'pipe') return [definition.inner, definition.next];
  return definition.kind === 'json' ? [definition.inner] : operandsOf(definition);
}

/** The parsers whose traits hold for this one too: `a.sensitive().or(b)` is sensitive as a whole. */
export function traitSourcesOf(definition: Definition): readonly Node[] {
  const { kind } = definition;
  if (kind === undefined) return definition.rules ?? NONE;
  if (kind === 'checked') return [definition.inner, definition.check];
  if (kind === 'pipe') return [definition.inner, definition.next];
  return kind === 'tagged' ? NONE : operandsOf(definition);
}

const nodeOfField = ({ node }: Field): Node => node;

const partsOfEntries = ({ item, key }: Entries): Node[] => (key ? [item, key] : [item]);

/** Every parser that this one is made of. */
export function partsOf(definition: Definition): readonly Node[] {
  const { kind } = definition;
  if (kind === 'map') {
    const fields = definition.fields.map(nodeOfField);
    return definition.rests.length === 0 ? fields : fields.concat(definition.rests.flatMap(partsOfEntries));
  }
  if (kind === 'record') return partsOfEntries(definition);
  if (kind === 'array') return [definition.item];
  if (kind === 'tuple') return definition.items;
  return kind === 'json' || kind === 'tagged' ? stepsOf(definition) : traitSourcesOf(definition);
}

/** All that is reached from these definitions by `next`, themselves included, each once. */
export function reachedFrom(
  nodes: readonly Node[],
  next: (definition: Definition) => readonly Node[],
): Definition[] {
  // A set also visits what is added while it is walked.
  const seen = new Set(nodes.map(({ definition }) => definition));
  for (const outer of seen) for (const inner of next(outer)) seen.add(inner.definition);
  return [...seen];
}

/** The definitions that read a parser's input, found by looking through its operators: for `a.or(b)`, both. */
export function readersOf(node: Node): readonly Definition[] {
  if (operandsOf(node.definition) === NONE) return [node.definition];
  return reachedFrom([node], operandsOf).filter((one) => operandsOf(one) === NONE);
}

/** All that reads the value of these parsers on its way to their result: their readers, later steps, and what is inside JSON text. */
export const stagesOf = (nodes: readonly Node[]): Definition[] => reachedFrom(nodes, stepsOf);

/** The parsers of the parts that have no field: the items of an array, and the values of a record or a `rest`. `position` picks one of a tuple's. */
export function itemsAmong(stages: readonly Definition[], position?: number): Node[] {
  return stages.flatMap((stage) => {
    if (stage.kind === 'map') return stage.rests.map(({ item }) => item);
    if (stage.kind === 'tuple') return position === undefined ? stage.items : (stage.items[position] ?? []);
    return stage.kind === 'array' || stage.kind === 'record' ? stage.item : [];
  });
}

/** The readers in groups that run together: `a.or(b)` has two ways of one reader, and joined maps one way of two. */
export function waysOf({ definition }: Node, open: readonly Definition[] = []): (readonly Definition[])[] {
  if (open.includes(definition)) return [];
  const ways = operandsOf(definition).map((operand) => waysOf(operand, [...open, definition]));
  if (ways.length === 0) return [[definition]];
  if (definition.kind !== 'join') return ways.flat();
  return ways.reduce((left, right) => left.flatMap((one) => right.map((other) => [...one, ...other])));
}

export function isContainer(definition: Definition): definition is ContainerDefinition {
  return definition.kind === 'map' || definition.kind === 'record' || isSequence(definition);
}

export const isSequence = ({ kind }: Definition): boolean => kind === 'array' || kind === 'tuple';

export const mapsAmong = (readers: readonly Definition[]): DefinitionOf<'map'>[] =>
  readers.filter((reader) => reader.kind === 'map');

export const fieldsAmong = (readers: readonly Definition[]): Field[] =>
  mapsAmong(readers).flatMap(({ fields }) => fields);

/** The parser behind a `P.lazy` of which nothing more is said, or else this one. */
const standsFor = (node: Node): Node =>
  node.definition.kind === 'lazy' && node.traits === NO_TRAITS ? node.definition.target() : node;

/** The fields that are read whichever way a parser goes. */
export function sureFieldsOf({ definition }: Node, open: readonly Definition[] = []): readonly Field[] {
  if (definition.kind === 'map') return definition.fields;
  if (open.includes(definition)) return [];
  const [first = [], ...others] = operandsOf(definition).map((one) =>
    sureFieldsOf(one, [...open, definition]),
  );
  if (definition.kind === 'join') return first.concat(...others);
  const byName = others.map((fields) => groupBy(fields, ({ name }) => name));
  return first.filter(({ name, node }) =>
    byName.every((fields) => fields.get(name)?.some((field) => standsFor(field.node) === standsFor(node))),
  );
}

export const mapsOf = (node: Node): readonly DefinitionOf<'map'>[] => mapsAmong(readersOf(node));

/** Whether it or an operand passes the test, or is lazy and might. It runs no lazy parser's function. */
export function mayHave({ definition }: Node, test: (definition: Definition) => boolean): boolean {
  return (
    definition.kind === 'lazy' || test(definition) || operandsOf(definition).some((one) => mayHave(one, test))
  );
}

/** Whether a `P.lazy` is among its operators, so that what it reads is not known while parsers are built. */
export function containsLazy({ definition }: Node): boolean {
  return definition.kind === 'lazy' || operandsOf(definition).some(containsLazy);
}

export const mayBeContainer = (node: Node): boolean => mayHave(node, isContainer);

/** Whether its result may be a map's own, with no step after it, so that `and` joins it to other maps. */
export function holdsMaps({ definition }: Node): boolean {
  const { kind } = definition;
  if (kind === 'map' || kind === 'lazy') return true;
  return (
    kind !== 'pipe' && kind !== 'checked' && kind !== 'transform' && operandsOf(definition).some(holdsMaps)
  );
}

/** Whether it only tests its value, so that what comes before it in `and` keeps its type. */
export function isCheck({ definition }: Node): boolean {
  if (definition.isBranded) return false;
  if (definition.kind === 'or' || definition.kind === 'checked') return operandsOf(definition).every(isCheck);
  return definition.kind === undefined && definition.narrow !== undefined;
}

/** Whether it is what `P.tagged` reads a branch's tag with. */
export function isTag({ definition }: Node): boolean {
  return definition.kind === 'enum' && definition.isTag;
}

export const readsContainer = (node: Node): boolean => readersOf(node).some(isContainer);

export function readsObject(node: Node): boolean {
  return readersOf(node).some(({ kind }) => kind === 'map' || kind === 'record');
}

/** Whether it reads keys that are no declared fields, as a record or a map with `rest` does. */
export function isOpen(reader: Definition): boolean {
  return reader.kind === 'record' || (reader.kind === 'map' && reader.rests.length > 0);
}

export function readsOnly(node: Node, ...kinds: readonly Kind[]): boolean {
  const readsValue = (one: Definition): boolean => one.kind === 'nullable' || operandsOf(one) === NONE;
  return reachedFrom([node], operandsOf).every((one) => !readsValue(one) || kinds.includes(one.kind));
}

const keysOfMaps = new WeakMap<Definition, ReadonlySet<string>>();

/** The top-level keys that a parser declares, in any of its branches. A request asks for those of a map. */
export function declaredKeys(node: Node): ReadonlySet<string> {
  const find = (): Set<string> => new Set(fieldsAmong(readersOf(node)).map(({ key }) => key));
  return node.definition.kind === 'map' ? getOrCreate(keysOfMaps, node.definition, find) : find();
}
