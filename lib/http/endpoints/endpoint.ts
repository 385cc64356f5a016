import { typed } from '../../core/call/boundary.js';
import { fieldsWith } from '../../core/parser/fields.js';
import type { Node } from '../../core/parser/node.js';
import { REQUIRED, withIfAbsent } from '../../core/parser/traits.js';
import { mistake, requireOptions } from '../../core/text/mistakes.js';
import type { Flatten } from '../../core/types/objects.js';
import { isArray, isObject } from '../../core/values/values.js';
import { mapNode } from '../../engine/containers/map.js';
import { withShadowsOf } from '../../engine/shadow.js';
import { requireOption } from '../../policy/settings.js';
import {
  type Part,
  partNodes,
  type PartNodes,
  PARTS,
  type RequestParams,
  type RequestShape,
} from '../request/parts.js';
import { REQUEST_OPTIONS, type RequestOptions, requestSettings } from '../request/request-options.js';
import { requireSecurity, type SecurityRequirements } from './security.js';
import {
  type Answers,
  type AnswerShape,
  describedAnswers,
  returnedAnswers,
  type StatusRange,
} from './statuses.js';
import { parametersOf } from './url-pattern.js';

const METHODS = ['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE', 'OPTIONS'] as const;

/** The HTTP methods that an endpoint can have. */
export type Method = (typeof METHODS)[number];

/** What `endpoint` takes. */
export interface EndpointDeclaration extends RequestShape {
  readonly method: Method;
  /** A path such as `/shops/:shop_id/orders`. Its parameters are the fields of `path`. */
  readonly url: string;
  readonly summary?: string | undefined;
  readonly description?: string | undefined;
  readonly tags?: readonly string[] | undefined;
  readonly operationId?: string | undefined;
  readonly deprecated?: boolean | undefined;
  /** In place of the document's. It is documentation: nothing is checked. */
  readonly security?: SecurityRequirements | undefined;
  /** The body for each status that the handler returns, or `null` for none. Only what is declared is sent. */
  readonly returns?: Readonly<Partial<Record<number | StatusRange, AnswerShape>>> | undefined;
  /** The body for each status, or `null` for none. It is documentation: responses are not checked. */
  readonly responses?: Readonly<Partial<Record<number | StatusRange | 'default', AnswerShape>>> | undefined;
  readonly options?: RequestOptions | undefined;
}

/** A declared endpoint, whose handler gets `Params`. `Shapes` has its parts, `returns` and `responses` as they were declared. */
export interface Endpoint<Params = unknown, Shapes = unknown> extends EndpointDeclaration {
  /** Exists only in types: `Infer<typeof endpoint>` gives the params. */
  readonly '~output': Params;
  /** Exists only in types. */
  readonly '~shapes'?: Shapes;
}

type ShapesOf<D> = { [K in keyof D & (Part | 'returns' | 'responses' | 'options')]: D[K] } & {};
type WithRequiredPath<Params> = {
  [P in keyof Params]: P extends 'path' ? Flatten<Required<Params[P]>> : Params[P];
} & {};
type AllowsNull<D> = D extends { readonly options: { readonly allowNull: true } } ? true : false;

/** In the type of an endpoint, stands for the params of one with this declaration. */
export type ParamsOf<D> = WithRequiredPath<RequestParams<D, AllowsNull<D>>>;

/** An endpoint as the engine reads it. */
export interface Route {
  readonly parts: PartNodes;
  readonly returns: Answers | undefined;
  readonly responses: Answers;
}

const routes = new WeakMap<object, Route>();

export const isEndpoint = (value: unknown): value is Endpoint => isObject(value) && routes.has(value);

export function routeOf(declared: unknown, what: string): Route {
  const route = isObject(declared) ? routes.get(declared) : undefined;
  if (route === undefined) throw mistake(what, 'what endpoint() returns', declared);
  return route;
}

function pathNode(url: string, node: Node): Node {
  const names = parametersOf(url);
  const { definition, traits } = node;
  if (definition.kind !== 'map') throw new TypeError(`The path of ${url} must be an object of parsers`);
  const { fields } = definition;
  const keys = fields.map(({ key }) => key);
  if (names.toSorted().join() !== keys.toSorted().join()) {
    throw new TypeError(
      `The url ${url} has the parameters [${names.join(', ')}], but its path declares [${keys.join(', ')}]`,
    );
  }
  const required = fieldsWith(fields, (own) => withIfAbsent(own, REQUIRED));
  return withShadowsOf(mapNode(required, undefined, traits), [node], (next) => pathNode(url, next));
}

const TEXTS = ['summary', 'description', 'operationId'] as const;
export const ENDPOINT_KEYS = [
  'method',
  'url',
  ...PARTS,
  ...TEXTS,
  'tags',
  'deprecated',
  'security',
  'returns',
  'responses',
  'options',
];

/** Declares an endpoint once, for `mount` or `handler` to serve and `openApi` to document. Path fields are required. */
export function endpoint<const D extends EndpointDeclaration>(
  declaration: D & Record<Exclude<keyof D, keyof EndpointDeclaration>, 'no key of an endpoint'>,
): Endpoint<ParamsOf<D>, ShapesOf<D>> {
  requireOptions('endpoint', declaration, ENDPOINT_KEYS);
  const {
    method,
    url,
    path,
    query,
    headers,
    cookies,
    body,
    tags,
    deprecated,
    responses,
    options,
  }: EndpointDeclaration = declaration;
  if (!METHODS.includes(method))
    throw mistake('The method of an endpoint', `one of ${METHODS.join(', ')}`, method);
  if (body !== undefined && (method === 'GET' || method === 'HEAD'))
    throw new TypeError(`${method} ${url} cannot have a body`);
  for (const key of TEXTS)
    requireOption(key, typeof declaration[key] === 'string', 'a string', declaration[key]);
  requireOption(
    'tags',
    isArray(tags) && tags.every((tag: unknown) => typeof tag === 'string'),
    'an array of strings',
    tags,
  );
  requireOption('deprecated', typeof deprecated === 'boolean', 'true or false', deprecated);
  requireSecurity(declaration.security);
  requestSettings(options, REQUEST_OPTIONS);

  const parts = partNodes({ path, query, headers, cookies, body });
  const required = pathNode(url, parts.path ?? mapNode([]));
  const declared = Object.freeze({ ...declaration });
  routes.set(declared, {
    parts: { ...parts, path: parts.path && required },
    returns: returnedAnswers(declaration.returns),
    responses: describedAnswers(responses),
  });
  return typed(declared);
}
