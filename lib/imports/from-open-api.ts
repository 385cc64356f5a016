import { typed } from '../core/call/boundary.js';
import { fieldOf } from '../core/parser/fields.js';
import { createNode, type Node } from '../core/parser/node.js';
import { mapsOf } from '../core/parser/readers.js';
import { NO_TRAITS, OPTIONAL, REQUIRED, withIfAbsent } from '../core/parser/traits.js';
import { mistake, requireOptions } from '../core/text/mistakes.js';
import { getOrCreate } from '../core/values/get-or-create.js';
import { fieldsIn, isArray, isPlainObject, type Fields } from '../core/values/values.js';
import { orNode } from '../engine/operators/or.js';
import { mediaTypeOf } from '../http/body/media-type.js';
import type { Part, RequestShape } from '../http/request/parts.js';
import { ParserObject } from '../parsers/parser-object.js';
import { anything } from '../parsers/scalars/anything.js';
import { string } from '../parsers/scalars/strings.js';
import { requireOption } from '../policy/settings.js';
import { anyBody, bodyOfType } from './bodies.js';
import { Builder } from './builder.js';
import { nodeIn } from './checks.js';
import { exploded, mapOfParameters, type Parameter } from './parameters.js';
import { Rules, type Rule } from './rules.js';
import { at, entriesAt, Source, type ImportOptions, type Located } from './source.js';
import { inJson, inStyle, isStyle } from './styles.js';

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

  private parameter(place: Located, name: string): Parameter {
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
    const maps = mapsOf(node).length;
    if (!content && style === 'form' && explode === true && maps > 0) {
      if (maps > 1) this.source.skip(at(place, 'schema'), 'is a union of objects that are exploded');
      return exploded(node, name, part === 'query');
    }
    if (!isStyle(style)) this.source.skip(at(place, 'style'), 'is no style of OpenAPI');
    const styled = isStyle(style) ? inStyle(node, name, style, explode === true) : nodeIn(anything);
    return { fields: [fieldOf(part === 'path' ? nameInRoute(name) : name, isJson ? inJson(node) : styled)] };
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
    const parts = new Map<Part, Map<string, Parameter>>([['query', new Map([['', { fields: [], rests }]])]]);
    for (const { given, place } of declared) {
      const [part, { name }] = [PARTS.get(given.in), given];
      if (part === undefined || typeof name !== 'string' || name === '__proto__') {
        if (place?.value !== undefined)
          this.source.skip(place, 'is no parameter of the path, query, headers or cookies');
      } else if (part !== 'headers' || !IGNORED_HEADERS.test(name)) {
        const map = place
          ? this.parameter(place, name)
          : { fields: [fieldOf(name, nodeIn(string.sensitive()))] };
        // The operation's own takes the place of its path's.
        getOrCreate(parts, part, () => new Map()).set(part === 'headers' ? name.toLowerCase() : name, map);
      }
    }
    return Object.fromEntries(
      Array.from(parts, ([part, byName]) => [part, mapOfParameters([...byName.values()])]),
    );
  }

  private body(operation: Located): Node | undefined {
    const given = at(operation, 'requestBody');
    if (given.value === undefined) return undefined;
    const body = this.resolved(given);
    const read = entriesAt(at(body, 'content')).map(([type, media]) => {
      const [{ essence }, rules] = [mediaTypeOf(type), this.rulesOf(media)];
      return {
        essence,
        media,
        node: bodyOfType(essence, media, rules, this.builder.node(rules), this.source),
      };
    });
    // Beside a type that we read, XML gets 415, unless the application says that it may go unchecked.
    const areRefused = this.source.onUnsupported === undefined && read.some(({ node }) => node);
    const byMediaType = new Map(read.length === 0 ? [['*/*', anyBody()]] : []);
    for (const { essence, media, node } of read) {
      if (node === undefined && !areRefused)
        this.source.skip(media, 'is neither JSON nor a form, so its schema cannot be checked');
      if (node === undefined && areRefused) continue;
      // Types may differ only in a parameter, such as a version.
      const [earlier, own] = [byMediaType.get(essence), node ?? anyBody()];
      byMediaType.set(essence, earlier && earlier !== own ? orNode([earlier, own]) : own);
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
    const pattern = whole
      .replaceAll(':', '\\:')
      .replace(/\{([^{}]+)\}/g, (_, name: string) => `:${nameInRoute(name)}`);
    const item = operations.resolved(given);
    for (const [method, operation] of entriesAt(item))
      if (METHODS.test(method))
        shapes[`${method.toUpperCase()} ${pattern}`] = operations.shapeOf(item, operation);
  }
  source.tellUnsupported();
  return shapes;
}
