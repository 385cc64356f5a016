import type { ContainerDefinition, Definition, DefinitionOf, Field, Kind } from './definition.js';
import type { Node } from './node.js';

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

/** The fields that are read whichever way a parser goes. */
export function sureFieldsOf({ definition }: Node, open: readonly Definition[] = []): readonly Field[] {
  if (definition.kind === 'map') return definition.fields;
  if (open.includes(definition)) return [];
  const [first = [], ...others] = operandsOf(definition).map((one) =>
    sureFieldsOf(one, [...open, definition]),
  );
  if (definition.kind === 'join') return first.concat(...others);
  return first.filter(({ name, node }) =>
    others.every((fields) => fields.some((field) => field.name === name && field.node === node)),
  );
}

export const mapsOf = (node: Node): readonly DefinitionOf<'map'>[] => mapsAmong(readersOf(node));

/** Whether it or an operand passes the test, or is lazy and might. It runs no lazy parser's function. */
export function mayHave({ definition }: Node, test: (definition: Definition) => boolean): boolean {
  return (
    definition.kind === 'lazy' || test(definition) || operandsOf(definition).some((one) => mayHave(one, test))
  );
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

/** The top-level keys that a parser declares, in any of its branches. */
export function declaredKeys(node: Node): ReadonlySet<string> {
  return new Set(fieldsAmong(readersOf(node)).map(({ key }) => key));
}
