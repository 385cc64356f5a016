import { typed } from '../core/call/boundary.js';
import { mistake } from '../core/text/mistakes.js';
import type { JsonSchema } from '../core/types/json-schema.js';
import { isObject } from '../core/values/values.js';
import { type Endpoint, isEndpoint, routeOf } from '../http/endpoints/endpoint.js';
import { type Endpoints, listEndpoints, requireDistinctRoutes, type TreeOf } from '../http/endpoints/tree.js';
import { withoutNames } from '../http/endpoints/url-pattern.js';
import { asJson } from '../schema/combine.js';
import { Components, type View } from '../schema/components.js';
import { DocumentWriter } from '../schema/writer.js';
import { type ApiInfo, requireInfo, securityOf } from './api-info.js';
import { isAuthorization, securityFor } from './authorization.js';
import type { OpenApiDocument, Operation, SecurityScheme } from './document-types.js';
import { asOpenApi, requestParameters } from './parameters.js';
import { requestBodyOf } from './request-body.js';
import { asAnswer, ERROR_SCHEMAS, responsesOf, SCHEMAS_AT } from './responses.js';

function operationOf(
  declared: Endpoint,
  info: ApiInfo,
  schemes: Record<string, SecurityScheme>,
  input: DocumentWriter,
  output: DocumentWriter,
  encoded: DocumentWriter,
): Operation {
  const route = routeOf(declared, 'An endpoint given to openApi');
  const { operationId, summary, description, tags, deprecated } = declared;
  const { body } = route.parts;
  const all = requestParameters(route.parts, input);
  const [parameters, authorization] = [all.filter((one) => !isAuthorization(one)), all.find(isAuthorization)];
  const inForce = securityOf(declared.security ?? info.security ?? [], info);
  const security =
    (authorization && securityFor(authorization, inForce, schemes)) ?? (declared.security && inForce);
  return {
    ...(operationId !== undefined && { operationId }),
    ...(summary !== undefined && { summary }),
    ...(description !== undefined && { description }),
    ...(tags !== undefined && { tags: [...tags] }),
    ...(deprecated !== undefined && { deprecated }),
    ...(security !== undefined && { security }),
    ...(parameters.length > 0 && { parameters }),
    ...(body !== undefined && { requestBody: requestBodyOf(body, input) }),
    responses: responsesOf(route, output, encoded, info.errorStatus ?? 400),
  };
}

function requireDistinct(endpoints: readonly Endpoint[]): void {
  const urls = new Map<string, string>();
  const ids = new Set<string | undefined>();
  requireDistinctRoutes(endpoints);
  for (const { url, operationId } of endpoints) {
    if (operationId !== undefined && ids.has(operationId))
      throw new TypeError(`Two endpoints have the operationId ${operationId}`);
    ids.add(operationId);
    const unnamed = withoutNames(url);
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

/** Gives the OpenAPI 3.1 document of these endpoints, as a tree or an array. */
export function openApi<Api extends TreeOf<Api> | readonly (Endpoint | Endpoints)[]>(
  api: Api,
  info: ApiInfo,
): OpenApiDocument {
  if (!isObject(api) || isEndpoint(api))
    throw mistake('The first argument of openApi', 'an array of endpoints, or an object of them', api);
  const endpoints = listEndpoints(api).map(([one]) => one);
  requireInfo(info);
  const securitySchemes = { ...structuredClone(info.securitySchemes) };
  const components = new Components();
  const input = new DocumentWriter('input', components, 'Input', true);
  const output = new DocumentWriter('output', components, 'Output', true);
  const encoded = new DocumentWriter('encoded', components, 'Answer', true);
  const paths: OpenApiDocument['paths'] = {};
  for (const declared of endpoints) {
    const operation = operationOf(declared, info, securitySchemes, input, output, encoded);
    (paths[declared.url.replace(/:(\w+)/g, '{$1}')] ??= {})[declared.method.toLowerCase()] = operation;
  }
  requireDistinct(endpoints);

  requireOneSchemaPerName(components);
  const written = (schema: JsonSchema, side: View): Record<string, unknown> =>
    (side === 'input' ? asOpenApi : asAnswer)(schema);
  const [resolved, schemas] = components.resolve(paths, SCHEMAS_AT, written, Object.keys(ERROR_SCHEMAS));
  for (const [name, schema] of Object.entries(ERROR_SCHEMAS)) schemas[name] = asOpenApi(schema);
  const { title, version, description, license, contact, servers, security } = info;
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
      ...((info.securitySchemes ?? Object.keys(securitySchemes).length > 0) && { securitySchemes }),
    },
  };
}
