import { typed } from '../../core/call/boundary.js';
import { fieldOf, isRenamed } from '../../core/parser/fields.js';
import { createNode, type Node } from '../../core/parser/node.js';
import { holdsMaps } from '../../core/parser/readers.js';
import { NO_TRAITS, REQUIRED, withIfAbsent } from '../../core/parser/traits.js';
import { mistake, requireKey } from '../../core/text/mistakes.js';
import type { Infer, Shape } from '../../core/types/infer.js';
import type { Converted, SourceOf } from '../../core/types/input.js';
import type { Declared, Flatten } from '../../core/types/objects.js';
import type { MapLike, ParserOf } from '../../core/types/parser.js';
import { isPlainObject } from '../../core/values/values.js';
import { mapNode } from '../../engine/containers/map.js';
import { deferred } from '../../engine/deferred.js';
import { andNode } from '../../engine/operators/and.js';
import { taggedNode } from '../../engine/operators/tagged.js';
import { ParserObject } from '../parser-object.js';
import { membersDefinition } from '../scalars/enum.js';
import { toNode } from './shorthand.js';

type Branch = Shape | ParserOf<object>;

/** The values that are sent as this text. */
type Spelled<Tag extends string> =
  | Tag
  | (Tag extends `${infer Value extends number}` ? Value : never)
  | (Tag extends `${infer Value extends bigint}` ? Value : never)
  | (Tag extends `${infer Value extends boolean}` ? Value : never);

/** What a field of the type `Value` gives for this tag, as narrowly as can be known. */
type TagValue<Tag extends string, Value, Source> = [Extract<Spelled<Tag>, Value>] extends [never]
  ? Value
  : [Extract<Source, Converted<unknown>>] extends [never]
    ? Extract<Spelled<Tag>, Value>
    : Value;

type WithDeclaredTag<Key extends string, Tag extends string, A, Source> = Flatten<
  Record<Key, TagValue<Tag, Exclude<A[Key & keyof A], undefined>, Source[Key & keyof Source]>> & {
    [K in keyof A as K extends Key ? never : K]: A[K];
  }
>;

/** The tag is text, unless the branch declares its field. */
type WithTag<Key extends string, Tag extends string, A, Branch> = A extends unknown
  ? Key extends (string extends keyof A ? keyof Declared<A> : keyof A)
    ? WithDeclaredTag<Key, Tag, A, SourceOf<Branch>>
    : Flatten<Record<Key, Tag> & A>
  : never;

type TagOf<Branches> = keyof Branches & (string | number);

type Tagged<Key extends string, Branches> = {
  [Tag in TagOf<Branches>]: WithTag<Key, `${Tag}`, Infer<Branches[Tag]>, Branches[Tag]>;
}[TagOf<Branches>];

type TaggedSource<Key extends string, Branches> = {
  [Tag in TagOf<Branches>]: WithTag<Key, `${Tag}`, SourceOf<Branches[Tag]>, Branches[Tag]>;
}[TagOf<Branches>];

function tagParser(tags: readonly string[]): Node {
  return createNode(
    { ...membersDefinition('tagged', tags, false), isTag: true },
    withIfAbsent(NO_TRAITS, REQUIRED),
  );
}

function branchWithTag(key: string, tag: string, given: unknown): Node {
  const what = `The branch "${tag}" of P.tagged`;
  const branch = toNode(given, what);
  const { definition } = branch;
  if (!holdsMaps(branch))
    throw new TypeError(`${what} must be a map or an object of parsers: transform the union instead`);
  if (definition.kind === 'map' && definition.fields.some((field) => field.name === key && isRenamed(field)))
    throw new TypeError(`${what} cannot rename the tag with sentAs`);
  return deferred([branch], (given) => {
    const joined = andNode(mapNode([fieldOf(key, tagParser([tag]))]), given);
    return createNode({ ...joined.definition, named: given.definition.named }, joined.traits);
  });
}

/** Reads an object by the branch that its field `key` names, and keeps that tag in the result. */
export function tagged<Key extends string, Branches extends Readonly<Record<string, Branch>>>(
  key: Key,
  branches: Branches,
): MapLike<Tagged<Key, Branches>, 'optional', TaggedSource<Key, Branches>> {
  requireKey('The tag of P.tagged', key);
  if (!isPlainObject(branches))
    throw mistake('The branches of P.tagged', 'an object of shapes by tag', branches);
  const tags = Object.keys(branches);
  if (tags.length === 0) throw new TypeError('P.tagged needs at least one branch');
  const nodes = new Map(tags.map((tag) => [tag, branchWithTag(key, tag, branches[tag])]));
  return typed(new ParserObject(taggedNode(fieldOf(key, tagParser(tags)), nodes)));
}
