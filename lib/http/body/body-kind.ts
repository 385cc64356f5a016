import type { Definition } from '../../core/parser/definition.js';
import { createNode, type Node } from '../../core/parser/node.js';
import { ifAbsentOf } from '../../core/parser/presence.js';
import { fieldsAmong, isContainer, itemsAmong, mapsOf, readersOf } from '../../core/parser/readers.js';
import type { JsonSchema } from '../../core/types/json-schema.js';
import { getOrCreate } from '../../core/values/get-or-create.js';
import { branchesOf } from '../../schema/combine.js';
import { Components } from '../../schema/components.js';
import { DocumentWriter } from '../../schema/writer.js';

// Every question about what kind of body a parser reads, for reading a request and for describing one.

/**
 * What a reader takes. A `scalar`, such as a number or a `P.list`, has a spelling as text and one as
 * JSON. `P.anything` and `P.custom` are `unknown`, and may well want fields.
 */
type Takes = 'file' | 'text' | 'scalar' | 'json text' | 'fields' | 'null' | 'unknown';

const schemas = new WeakMap<object, JsonSchema>();

/** A scalar says what it reads only through its schema. A check by itself tests a value of any type. */
function schemaOfScalar(reader: Definition): JsonSchema {
  if (!('schema' in reader) || reader.narrow !== undefined) return {};
  const write = (): JsonSchema =>
    reader.schema(new DocumentWriter('input', new Components(), 'Input', false));
  return getOrCreate(schemas, reader.schema, write);
}

function takenBy(reader: Definition): Takes {
  if (reader.kind === 'json') return 'json text';
  if (isContainer(reader))
    return reader.kind === 'array' && reader.separator !== undefined ? 'scalar' : 'fields';
  const branches = branchesOf(schemaOfScalar(reader)).filter(({ type }) => type !== 'null');
  if (branches.length === 0) return 'null';
  if (branches.every(({ format }) => format === 'binary')) return 'file';
  if (branches.every(({ type }) => type === 'string')) return 'text';
  return branches.every(({ type }) => type !== undefined && type !== 'object' && type !== 'array')
    ? 'scalar'
    : 'unknown';
}

const FIELDS: ReadonlySet<Takes> = new Set(['fields']);
const known = new WeakMap<Definition, ReadonlySet<Takes>>();

/** What the readers of a parser take, but for `null`, which is no kind of body. */
export function takes(node: Node): ReadonlySet<Takes> {
  if (node.definition.kind === 'map') return FIELDS;
  const find = (): Set<Takes> =>
    new Set(
      readersOf(node)
        .map(takenBy)
        .filter((one) => one !== 'null'),
    );
  return getOrCreate(known, node.definition, find);
}

export function takesOnly(node: Node, ...kinds: readonly Takes[]): boolean {
  const all = takes(node);
  for (const one of all) if (!kinds.includes(one)) return false;
  return all.size > 0;
}

export function takesText(node: Node): boolean {
  const all = takes(node);
  return all.has('text') || all.has('scalar') || all.has('json text');
}

/** Whether `optional()` or `default()` says what no body gives. */
export function isOptionalBody(node: Node): boolean {
  const kind = ifAbsentOf(node)?.kind;
  return kind === 'optional' || kind === 'default';
}

/** The fields or items of a container. */
export function childrenOf(reader: Definition): Node[] {
  return [...fieldsAmong([reader]).map(({ node }) => node), ...itemsAmong([reader])];
}

// More than any written shape has: a lazy parser may build a new one at each level.
const MAX_VISITS = 10_000;

/** So that many endpoints on the same models walk them once. */
const withoutFiles = new WeakSet<Definition>();

/** Whether there is a file in it, at any depth. */
function holdsFile(root: Node): boolean {
  // A set also visits what is added while it is walked, and visits nothing twice.
  const readers = new Set(readersOf(root));
  for (const reader of readers) {
    if (readers.size > MAX_VISITS) return false;
    if (withoutFiles.has(reader)) continue;
    // The schema of `P.from` may have one further in.
    if (JSON.stringify(schemaOfScalar(reader)).includes('"format":"binary"')) return true;
    for (const inner of childrenOf(reader).flatMap(readersOf)) readers.add(inner);
  }
  for (const reader of readers) withoutFiles.add(reader);
  return false;
}

/** Whether a field or item has a file in it, at any depth. */
export const holdsInnerFile = (node: Node): boolean => readersOf(node).flatMap(childrenOf).some(holdsFile);

/** How a client sends a body. `json text` is JSON under any type, and `form` is urlencoded. */
export type BodyKind = 'file' | 'text' | 'json text' | 'form' | 'multipart' | 'json';

function kindOf(reader: Node): BodyKind[] {
  const [taken] = takes(reader);
  if (taken === undefined) return [];
  if (taken === 'file' || taken === 'text' || taken === 'json text') return [taken];
  return [holdsFile(reader) ? 'multipart' : mapsOf(reader).some(({ isForm }) => isForm) ? 'form' : 'json'];
}

/** The kinds of body that are meant for a parser, in the order of its branches. Only an `or` has several. */
export function bodyKindsOf(node: Node): BodyKind[] {
  const kinds = new Set(readersOf(node).flatMap((reader) => kindOf(createNode(reader))));
  // Multipart holds the branches without a file too.
  if (kinds.has('multipart')) for (const kind of ['form', 'json'] as const) kinds.delete(kind);
  return kinds.size === 0 ? ['json'] : [...kinds];
}
