import { typed } from '../core/call/boundary.js';
import type { MapLayout } from '../core/parser/definition.js';
import { fieldOf } from '../core/parser/fields.js';
import { createNode, type Node } from '../core/parser/node.js';
import { isRequired } from '../core/parser/presence.js';
import { fieldsAmong, mapsOf, readsContainer } from '../core/parser/readers.js';
import { NO_TRAITS, OPTIONAL, REQUIRED, withIfAbsent } from '../core/parser/traits.js';
import { mistake, requireOptions } from '../core/text/mistakes.js';
import type { ParserLike } from '../core/types/infer.js';
import { getOrCreate } from '../core/values/get-or-create.js';
import { fieldsIn, isArray, isPlainObject, ownValue, type Fields } from '../core/values/values.js';
import { mapNode } from '../engine/containers/map.js';
import { optionalNode } from '../engine/operators/nullable.js';
import { orNode } from '../engine/operators/or.js';
import { rebuilt } from '../engine/rebuilt.js';
import { takesOnly } from '../http/body/body-kind.js';
import { mediaTypeOf } from '../http/body/media-type.js';
import type { Part, RequestShape } from '../http/request/parts.js';
import { ParserObject } from '../parsers/parser-object.js';
import { anything } from '../parsers/scalars/anything.js';
import { file } from '../parsers/scalars/file.js';
import { json } from '../parsers/scalars/json.js';
import { string } from '../parsers/scalars/strings.js';
import { requireOption } from '../policy/settings.js';
import { Builder } from './builder.js';
import { nodeIn } from './checks.js';
import { Rules, sidesOf, type Rule } from './rules.js';
import { isBinary } from './scalars.js';
import { at, entriesAt, Source, type ImportOptions, type Located } from './source.js';
import { inStyle } from './styles.js';

/** The options of `fromOpenApi`. */
export interface FromOpenApiOptions extends ImportOptions {
  /** What the application's routes have before the document's paths, such as `'/v1'`. */
  readonly prefix?: string | undefined;
}

const METHODS = /^(?:get|put|post|delete|options|head|patch|trace)$/;
const PARTS = new Map<unknown, Part>([
  ['path', 'path'],
  ['query', 'query'],
  ['header', 'headers'],
  ['cookie', 'cookies'],
]);
// OpenAPI says that parameters of these names do not count.
const IGNORED_HEADERS = /^(?:accept|content-type|authorization)$/i;

/** Routers take only these characters in the name of a parameter. */
const nameInRoute = (name: string): string => name.replace(/\W/g, '_');

/** Reads the operations of one document. */
class Operations {
  private readonly rules: Rules;
  private readonly builder: Builder;

  constructor(private readonly source: Source) {
    this.rules = new Rules(source);
    this.builder = new Builder(source);
  }

  /** What an object stands for, if it is a reference. */
  resolved(given: Located, seen: readonly unknown[] = []): Located {
    const reference = at(given, '$ref');
    if (reference.value === undefined) return given;
    if (seen.includes(given.value)) this.source.skip(reference, 'leads back to itself');
    const target = seen.includes(given.value) ? undefined : this.source.target(reference);
    return target ? this.resolved(target, [...seen, given.value]) : { ...given, value: undefined };
  }

  private rulesOf(holder: Located): Rule[] {
    const schema = at(holder, 'schema');
    return schema.value === undefined ? [] : [this.rules.of(schema)];
  }

  /** The map that a parameter adds to its part. An exploded object has a key for each of its properties. */
  private parameter(place: Located, name: string): Pick<MapLayout, 'fields' | 'rests'> {
    const {
      in: part,
      required,
      style = part === 'query' || part === 'cookie' ? 'form' : 'simple',
      explode = style === 'form',
    } = fieldsIn(place.value);
    const [[type, content] = []] = entriesAt(at(place, 'content'));
    const isJson = mediaTypeOf(type).format === 'json';
    if (content && !isJson) this.source.skip(content, 'is not JSON');
    const node = this.builder.field(
      content && !isJson ? [] : this.rulesOf(content ?? place),
      required === true || part === 'path',
    );
    const maps = mapsOf(node);
    if (!content && style === 'form' && explode === true && maps.length > 0) {
      const fields = maps.length === 1 && required === true ? maps[0]?.fields : undefined;
      if (maps.length > 1) this.source.skip(at(place, 'schema'), 'is a union of objects that are exploded');
      const loose = fieldsAmong(maps).map(({ key, node: own }) =>
        fieldOf(key, maps.length > 1 ? nodeIn(anything) : isRequired(own) ? optionalNode(own) : own),
      );
      return { fields: fields ?? loose, rests: maps.flatMap(({ rests }) => rests) };
    }
    const read = isJson
      ? createNode(nodeIn(json(typed<ParserLike>(new ParserObject(node)))).definition, node.traits)
      : inStyle(node, name, String(style), explode === true);
    return { fields: [fieldOf(part === 'path' ? nameInRoute(name) : name, read)], rests: [] };
  }

  /** The keys that an operation's security schemes name. Whether they are right is for the application to say. */
  private credentials(operation: Located): Fields[] {
    const { root } = this.source;
    const requirements = [at(operation, 'security'), at(root, 'security')].find(({ value }) =>
      isArray(value),
    );
    const names = (requirements ? entriesAt(requirements) : []).flatMap(([, one]) =>
      Object.keys(fieldsIn(one.value)),
    );
    const schemes = names.map((name) =>
      fieldsIn(this.resolved(at(at(at(root, 'components'), 'securitySchemes'), name)).value),
    );
    return schemes.filter(({ type }) => type === 'apiKey');
  }

  private head(item: Located, operation: Located): Partial<Record<Part, Node>> {
    const places = [item, operation]
      .flatMap((one) => entriesAt(at(one, 'parameters')))
      .map(([, one]) => this.resolved(one));
    const declared = [
      ...this.credentials(operation).map((given) => ({ given, place: undefined })),
      ...places.map((place) => ({ given: fieldsIn(place.value), place })),
    ];
    // A parameter that cannot be found may be any key of the query.
    const rests = places.some(({ value }) => value === undefined)
      ? [{ item: nodeIn(anything), key: undefined }]
      : [];
    const parts = new Map<Part, Map<string, Pick<MapLayout, 'fields' | 'rests'>>>([
      ['query', new Map([['', { fields: [], rests }]])],
    ]);
    for (const { given, place } of declared) {
      const [part, { name }] = [PARTS.get(given.in), given];
      if (part === undefined || typeof name !== 'string' || name === '__proto__') {
        if (place?.value !== undefined)
          this.source.skip(place, 'is no parameter of the path, query, headers or cookies');
      } else if (part !== 'headers' || !IGNORED_HEADERS.test(name)) {
        const map = place
          ? this.parameter(place, name)
          : { fields: [fieldOf(name, nodeIn(string.sensitive()))], rests: [] };
        // The operation's own takes the place of its path's.
        getOrCreate(parts, part, () => new Map()).set(part === 'headers' ? name.toLowerCase() : name, map);
      }
    }
    return Object.fromEntries(
      Array.from(parts, ([part, byName]) => {
        const maps = [...byName.values()];
        const fields = new Map(maps.flatMap((map) => map.fields).map((field) => [field.key, field]));
        const rest = part === 'query' ? maps.flatMap((map) => map.rests).slice(0, 1) : [];
        return [
          part,
          mapNode([...fields.values()], {
            strict: false,
            isForm: false,
            rests: rest,
            dropped: [],
            siblings: [],
          }),
        ];
      }),
    );
  }

  /** A form whose fields are read as its `encoding` says. */
  private encoded(node: Node, media: Located): Node {
    const { definition } = node;
    const encoding = fieldsIn(at(media, 'encoding').value);
    if (definition.kind !== 'map' || Object.keys(encoding).length === 0) return node;
    const styled = (part: Node): Node => {
      const key = definition.fields.find((field) => field.node === part)?.key ?? '';
      const { style = 'form', explode = style === 'form' } = fieldsIn(ownValue(encoding, key));
      return inStyle(part, key, String(style), explode === true);
    };
    return createNode(rebuilt(definition, styled), node.traits);
  }

  /** `undefined` for a type that we cannot read by its schema, such as XML. */
  private media(type: string, media: Located): Node | undefined {
    const rules = this.rulesOf(media);
    const node = this.builder.node(rules);
    const { format } = mediaTypeOf(type);
    if (format !== undefined) return format === 'json' ? node : this.encoded(node, media);
    if (takesOnly(node, 'text') && /^text\/|xml$|^\*/.test(type)) return node;
    if (!readsContainer(node) || sidesOf(rules).some(isBinary)) return nodeIn(file);
    return /^(?:\*|application)\/\*$/.test(type) ? node : undefined;
  }

  private body(operation: Located): Node | undefined {
    const given = at(operation, 'requestBody');
    if (given.value === undefined) return undefined;
    const body = this.resolved(given);
    const read = entriesAt(at(body, 'content')).map(([type, media]) => {
      const essence = mediaTypeOf(type).essence;
      return { essence, media, node: this.media(essence, media) };
    });
    // Beside a type that we read, XML gets 415, unless the application says that it may go unchecked.
    const areRefused = this.source.onUnsupported === undefined && read.some(({ node }) => node);
    const byMediaType = new Map(read.length === 0 ? [['*/*', nodeIn(file)]] : []);
    for (const { essence, media, node } of read) {
      if (node === undefined && !areRefused)
        this.source.skip(media, 'is neither JSON nor a form, so its schema cannot be checked');
      if (node !== undefined || !areRefused) byMediaType.set(essence, node ?? nodeIn(file));
    }
    const { definition } = orNode([...new Set(byMediaType.values())]);
    return createNode(
      { ...definition, byMediaType },
      withIfAbsent(NO_TRAITS, at(body, 'required').value === true ? REQUIRED : OPTIONAL),
    );
  }

  shapeOf(item: Located, operation: Located): RequestShape {
    const parts = Object.entries({ ...this.head(item, operation), body: this.body(operation) });
    return typed(
      Object.fromEntries(parts.flatMap(([part, node]) => (node ? [[part, new ParserObject(node)]] : []))),
    );
  }
}

/** Gives the shapes that `guardAll` takes for an OpenAPI 3.0 or 3.1 document, under labels such as `'POST /orders/:id'`. */
export function fromOpenApi(
  document: object,
  options: FromOpenApiOptions = {},
): Record<string, RequestShape> {
  if (!isPlainObject(document))
    throw mistake('The document given to fromOpenApi', 'an object: parse its JSON or YAML first', document);
  if ('swagger' in document)
    throw new TypeError('fromOpenApi does not read Swagger 2: convert the document to OpenAPI 3 first');
  if (!/^3\.[01](?:\.|$)/.test(String(document.openapi)))
    throw mistake('The field openapi of the document', 'a version 3.0 or 3.1', document.openapi);
  requireOptions('fromOpenApi', options, ['prefix', 'onUnsupported']);
  const { prefix = '' } = options;
  requireOption(
    'prefix',
    typeof prefix === 'string' && /^(?:\/|$)/.test(prefix),
    "a path such as '/v1'",
    prefix,
  );
  const source = new Source(document, 'fromOpenApi', options.onUnsupported);
  const operations = new Operations(source);
  const shapes: Record<string, RequestShape> = {};
  for (const [path, given] of entriesAt(at(source.root, 'paths')).filter(([key]) => key.startsWith('/'))) {
    const whole = prefix.replace(/\/$/, '') + (path === '/' ? '' : path) || '/';
    const pattern = whole.replace(/\{([^{}]+)\}/g, (_, name: string) => `:${nameInRoute(name)}`);
    const item = operations.resolved(given);
    for (const [method, operation] of entriesAt(item))
      if (METHODS.test(method))
        shapes[`${method.toUpperCase()} ${pattern}`] = operations.shapeOf(item, operation);
  }
  source.tellUnsupported();
  return shapes;
}
