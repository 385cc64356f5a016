import { typed } from '../../core/call/boundary.js';
import type { Field } from '../../core/parser/definition.js';
import { fieldsAmong, holdsMaps, readersOf, waysOf } from '../../core/parser/readers.js';
import { requireOptions } from '../../core/text/mistakes.js';
import type { Infer, Shape } from '../../core/types/infer.js';
import type { SourceOf } from '../../core/types/input.js';
import type { Flatten } from '../../core/types/objects.js';
import type { MapParser, ParserOf } from '../../core/types/parser.js';
import { type Fields, isPlainObject } from '../../core/values/values.js';
import { ParserObject } from '../../parsers/parser-object.js';
import { map as mapOf } from '../../parsers/structures/map-object.js';
import { toNode } from '../../parsers/structures/shorthand.js';
import { type Part, PARTS } from '../request/parts.js';
import {
  type Endpoint,
  endpoint,
  ENDPOINT_KEYS,
  type EndpointDeclaration,
  type ParamsOf,
} from './endpoint.js';
import { mapEndpoints, type TreeOf } from './tree.js';
import { parametersOf } from './url-pattern.js';
/** What `group` gives each of its endpoints. */
export interface GroupDeclaration extends Omit<EndpointDeclaration, 'method' | 'url' | 'operationId'> {
  /** What stands before each endpoint's `url`. Its parameters are the fields of `path`. */
  readonly url?: string | undefined;
}

type Over<Shared, Own> = Own extends object
  ? Flatten<([keyof Shared & keyof Own] extends [never] ? Shared : Omit<Shared, keyof Own>) & Own>
  : Own;

// Two plain shapes stay one, which costs the compiler least.
type MergedPart<Shared, Own> = '~output' extends keyof Shared | keyof Own
  ? ParserOf<Over<Infer<Shared>, Infer<Own>>, 'optional', Over<SourceOf<Shared>, SourceOf<Own>>>
  : Over<Shared, Own>;

type Merged<Shared, Own> = {
  [K in (keyof Shared & (Part | 'returns' | 'responses' | 'options')) | keyof Own]: K extends keyof Own
    ? K extends keyof Shared
      ? K extends Part
        ? MergedPart<Shared[K], Own[K]>
        : Over<Shared[K], Own[K]>
      : Own[K]
    : Shared[K & keyof Shared];
} & {};

type Grouped<Shared, Api> = {
  readonly [Name in keyof Api]: Api[Name] extends {
    readonly '~output': unknown;
    readonly '~shapes'?: infer Own;
  }
    ? Endpoint<ParamsOf<Merged<Shared, Own>>, Merged<Shared, Own>>
    : Grouped<Shared, Api[Name]>;
} & {};

/** The endpoint's fields, and the group's but for those that each of its branches has by their name or key. */
function mergedPart(part: Part, shared: unknown, own: unknown, owner: string): unknown {
  const [first, second] = [toNode(shared, `The ${part} of a group`), toNode(own, `The ${part} of ${owner}`)];
  const spelled = (key: string): string => (part === 'headers' ? key.toLowerCase() : key);
  const [fields, branches] = [fieldsAmong(readersOf(first)), waysOf(second).map(fieldsAmong)];
  const isTaken = ({ name, key }: Field): boolean =>
    branches.every((taken) => taken.some((one) => one.name === name || spelled(one.key) === spelled(key)));
  const kept = fields.filter((field) => !isTaken(field)).map(({ name }) => name);
  if (isPlainObject(shared) && isPlainObject(own))
    return { ...Object.fromEntries(kept.map((name) => [name, shared[name]])), ...own };
  const isWhole = kept.length === fields.length;
  if (!holdsMaps(first) || !holdsMaps(second) || !(isWhole || first.definition.kind === 'map'))
    throw new TypeError(
      `The ${part} of ${owner} and that of its group cannot be merged: make both plain maps`,
    );
  const map = typed<MapParser<Shape, 'optional'>>(
    isPlainObject(shared) ? mapOf(typed<Shape>(shared)) : shared,
  );
  return (isWhole ? map : map.pick(...kept)).and(typed<typeof map>(new ParserObject(second)));
}

const defined = (given: object | undefined): Fields =>
  Object.fromEntries(Object.entries(given ?? {}).filter(([, value]) => value !== undefined));

function inGroup(shared: GroupDeclaration, own: Endpoint): Endpoint {
  const prefix = shared.url?.replace(/\/$/, '') ?? '';
  const url = prefix !== '' && own.url === '/' ? prefix : prefix + own.url;
  const merged: Fields = { ...defined(shared), ...defined(own), url };
  for (const part of PARTS)
    if (shared[part] && own[part])
      merged[part] = mergedPart(part, shared[part], own[part], `${own.method} ${url}`);
  for (const key of ['returns', 'responses', 'options'] as const)
    if (shared[key] && own[key]) merged[key] = { ...shared[key], ...defined(own[key]) };
  // As everywhere, no option makes a secret public again.
  if (shared.options?.redact && own.options?.redact)
    merged.options = {
      ...typed<Fields>(merged.options),
      redact: [...shared.options.redact, ...own.options.redact],
    };
  return endpoint(typed<EndpointDeclaration>(merged));
}

/** Gives each endpoint of a tree a prefix, request fields, answers, options and documentation. What an endpoint says itself wins. */
export function group<const Shared extends GroupDeclaration, Api extends TreeOf<Api>>(
  shared: Shared & Record<Exclude<keyof Shared, keyof GroupDeclaration>, 'no key of a group'>,
  endpoints: Api,
): Grouped<Shared, Api> {
  requireOptions(
    'group',
    shared,
    ENDPOINT_KEYS.filter((key) => key !== 'method' && key !== 'operationId'),
  );
  if (shared.url) parametersOf(shared.url);
  return typed(mapEndpoints(endpoints, (own) => inGroup(shared, own)));
}
