import { mistake, requireOptions, requireText } from '../core/mistakes.js';
import { isArray, isMap } from '../core/values.js';
import { routeOf, type Endpoint } from '../http/endpoints/endpoint.js';
import { requireOption } from '../policy/settings.js';
import { DocumentWriter } from '../schema/writer.js';
import type { OpenApiDocument, Operation } from './document-types.js';
import { asDraft2020, parametersOf } from './parameters.js';
import { requestBodyOf } from './request-body.js';
import { ERROR_SCHEMAS, responsesOf, SCHEMAS_AT } from './responses.js';

/** What an OpenAPI document says about the API as a whole. */
export interface ApiInfo {
  readonly title: string;
  readonly version: string;
  readonly description?: string | undefined;
  /** Base URLs, alone or with a description. */
  readonly servers?:
    readonly (string | { readonly url: string; readonly description?: string })[] | undefined;
}

function operationOf(declared: Endpoint, input: DocumentWriter, output: DocumentWriter): Operation {
  const route = routeOf(declared, 'An endpoint given to openApi');
  const { operationId, summary, description, tags, deprecated } = declared;
  const { path, query, headers, cookies, body } = route.parts;
  const parameters = [
    ...parametersOf(path, 'path', input),
    ...parametersOf(query, 'query', input),
    ...parametersOf(headers, 'header', input),
    ...parametersOf(cookies, 'cookie', input),
  ];
  return {
    ...(operationId !== undefined && { operationId }),
    ...(summary !== undefined && { summary }),
    ...(description !== undefined && { description }),
    ...(tags !== undefined && { tags: [...tags] }),
    ...(deprecated !== undefined && { deprecated }),
    ...(parameters.length > 0 && { parameters }),
    ...(body !== undefined && { requestBody: requestBodyOf(body, input) }),
    responses: responsesOf(route, output),
  };
}

function requireDistinct(endpoints: readonly Endpoint[]): void {
  const urls = new Map<string, string>();
  const taken = new Set<string>();
  const claim = (name: string, what: string): void => {
    if (taken.has(name)) throw new TypeError(`Two endpoints have ${what}`);
    taken.add(name);
  };
  for (const { method, url, operationId } of endpoints) {
    const unnamed = url.replace(/:\w+/g, ':');
    claim(`${method} ${unnamed}`, `the method and URL ${method} ${url}`);
    if (operationId !== undefined) claim(`id ${operationId}`, `the operationId ${operationId}`);
    const first = urls.get(unnamed) ?? url;
    if (first !== url)
      throw new TypeError(
        `${first} and ${url} are one path to OpenAPI, so their parameters need the same names`,
      );
    urls.set(unnamed, url);
  }
}

function requireInfo(info: ApiInfo): void {
  requireOptions('openApi', info, ['title', 'version', 'description', 'servers']);
  requireText('The title given to openApi', info.title);
  requireText('The version given to openApi', info.version);
  requireOption('description', typeof info.description === 'string', 'a string', info.description);
  const isServer = (server: unknown): boolean => typeof (isMap(server) ? server.url : server) === 'string';
  requireOption(
    'servers',
    isArray(info.servers) && info.servers.every(isServer),
    'an array of URLs or of { url }',
    info.servers,
  );
}

/** Gives the OpenAPI 3.1 document of these endpoints. */
export function openApi(endpoints: readonly Endpoint[], info: ApiInfo): OpenApiDocument {
  if (!isArray(endpoints)) throw mistake('The first argument of openApi', 'an array of endpoints', endpoints);
  requireInfo(info);
  const input = new DocumentWriter('input', SCHEMAS_AT, 'Input');
  const output = new DocumentWriter('output', SCHEMAS_AT, 'Output');
  const paths: OpenApiDocument['paths'] = {};
  for (const declared of endpoints) {
    const operation = operationOf(declared, input, output);
    (paths[declared.url.replace(/:(\w+)/g, '{$1}')] ??= {})[declared.method.toLowerCase()] = operation;
  }
  requireDistinct(endpoints);

  const { title, version, description, servers } = info;
  const schemas = [...input.definitions, ...output.definitions, ...Object.entries(ERROR_SCHEMAS)];
  return {
    openapi: '3.1.0',
    info: { title, version, ...(description !== undefined && { description }) },
    ...(servers !== undefined && {
      servers: servers.map((server) => (typeof server === 'string' ? { url: server } : { ...server })),
    }),
    paths,
    components: { schemas: Object.fromEntries(schemas.map(([name, schema]) => [name, asDraft2020(schema)])) },
  };
}
