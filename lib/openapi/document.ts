import { typed } from '../core/call/boundary.js';
import { mistake } from '../core/text/mistakes.js';
import { isArray } from '../core/values/values.js';
import { routeOf, type Endpoint } from '../http/endpoints/endpoint.js';
import { asJson } from '../schema/combine.js';
import { Components } from '../schema/components.js';
import { DocumentWriter } from '../schema/writer.js';
import { requireInfo, securityOf, type ApiInfo } from './api-info.js';
import type { OpenApiDocument, Operation } from './document-types.js';
import { asOpenApi, parametersOf } from './parameters.js';
import { requestBodyOf } from './request-body.js';
import { ERROR_SCHEMAS, responsesOf, SCHEMAS_AT } from './responses.js';

function operationOf(
  declared: Endpoint,
  info: ApiInfo,
  input: DocumentWriter,
  output: DocumentWriter,
  encoded: DocumentWriter,
): Operation {
  const route = routeOf(declared, 'An endpoint given to openApi');
  const { operationId, summary, description, tags, deprecated, security } = declared;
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
    ...(security !== undefined && { security: securityOf(security, info) }),
    ...(parameters.length > 0 && { parameters }),
    ...(body !== undefined && { requestBody: requestBodyOf(body, input) }),
    responses: responsesOf(route, output, encoded, info.errorStatus ?? 400),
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

/** One name for a request's schema and another for a response's would look like the two sides of one. */
function requireOneSchemaPerName({ all }: Components): void {
  const inputs = new DocumentWriter('input', new Components(), 'Input', true);
  for (const { node, naming } of all) if (naming === 'given') inputs.operand(node);
  inputs.components.requireDistinct();
}

/** Gives the OpenAPI 3.1 document of these endpoints. */
export function openApi(endpoints: readonly Endpoint[], info: ApiInfo): OpenApiDocument {
  if (!isArray(endpoints)) throw mistake('The first argument of openApi', 'an array of endpoints', endpoints);
  requireInfo(info);
  const components = new Components();
  const input = new DocumentWriter('input', components, 'Input', true);
  const output = new DocumentWriter('output', components, 'Output', true);
  const encoded = new DocumentWriter('encoded', components, 'Answer', true);
  const paths: OpenApiDocument['paths'] = {};
  for (const declared of endpoints) {
    const operation = operationOf(declared, info, input, output, encoded);
    (paths[declared.url.replace(/:(\w+)/g, '{$1}')] ??= {})[declared.method.toLowerCase()] = operation;
  }
  requireDistinct(endpoints);

  requireOneSchemaPerName(components);
  const [resolved, schemas] = components.resolve(paths, SCHEMAS_AT, asOpenApi, Object.keys(ERROR_SCHEMAS));
  for (const [name, schema] of Object.entries(ERROR_SCHEMAS)) schemas[name] = asOpenApi(schema);
  const { title, version, description, license, contact, servers, security, securitySchemes } = info;
  return {
    openapi: '3.1.0',
    info: typed(asJson({ title, version, description, license, contact })),
    ...(servers !== undefined && {
      servers: servers.map((server) => (typeof server === 'string' ? { url: server } : { ...server })),
    }),
    ...(security !== undefined && { security: securityOf(security, info) }),
    paths: resolved,
    components: {
      schemas,
      ...(securitySchemes !== undefined && { securitySchemes: structuredClone(securitySchemes) }),
    },
  };
}
