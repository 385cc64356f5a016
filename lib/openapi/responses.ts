import { typed } from '../core/call/boundary.js';
import type { Node } from '../core/parser/node.js';
import { notesOf } from '../core/parser/notes.js';
import type { JsonSchema } from '../core/types/json-schema.js';
import { EVENT_STREAM, NDJSON } from '../http/body/answer-kind.js';
import type { Route } from '../http/endpoints/endpoint.js';
import { type DeclaredAnswer, rangeOf } from '../http/endpoints/statuses.js';
import { PARTS } from '../http/request/parts.js';
import { anyOf } from '../schema/combine.js';
import { write } from '../schema/targets.js';
import type { DocumentWriter } from '../schema/writer.js';
import type { MediaTypes, ResponseObject } from './document-types.js';
import { splitOffFiles } from './files.js';
import { asOpenApi, declaredFields, parameterOf } from './parameters.js';

export const SCHEMAS_AT = '#/components/schemas/';

const text = (description: string): JsonSchema => ({ type: 'string', description });

const ERRORS: JsonSchema = {
  type: 'array',
  items: {
    type: 'object',
    properties: {
      path: text('The parameter, with a / between nested keys.'),
      message: text('What was expected.'),
      code: text('The rule that refused it.'),
      in: { type: 'string', enum: PARTS, description: 'The part of the request.' },
    },
    required: ['path', 'message', 'code'],
  },
};

export const ERROR_SCHEMAS: Readonly<Record<string, JsonSchema>> = {
  ParameterError: {
    type: 'object',
    properties: { status: { type: 'string', const: 'fail' }, errors: ERRORS },
    required: ['status', 'errors'],
  },
  ParameterProblem: {
    type: 'object',
    description: 'Problem details (RFC 9457).',
    properties: {
      type: { type: 'string' },
      title: { type: 'string' },
      status: { type: 'integer' },
      detail: { type: 'string' },
      errors: ERRORS,
    },
    required: ['type', 'title', 'status', 'detail', 'errors'],
  },
};

function errorResponse(description: string): ResponseObject {
  const content = {
    'application/json': { schema: { $ref: `${SCHEMAS_AT}ParameterError` } },
    'application/problem+json': { schema: { $ref: `${SCHEMAS_AT}ParameterProblem` } },
  };
  return { description, content };
}

// OpenAPI demands a description: by the status, or else by its first digit.
const DESCRIPTIONS: Partial<Record<string, string>> = {
  1: 'Information',
  2: 'Success',
  201: 'Created',
  204: 'No content',
  3: 'Redirection',
  4: 'Client error',
  401: 'Not authenticated',
  403: 'Forbidden',
  404: 'Not found',
  409: 'Conflict',
  5: 'Server error',
};

export const asAnswer = (schema: JsonSchema): Record<string, unknown> => write(schema, 'answer');

/** OpenAPI 3.1 has no word for the items of a stream, so its schema is that of one item. */
function contentOf(schema: JsonSchema, isStream: boolean, writer: DocumentWriter): MediaTypes {
  if (isStream)
    return { [NDJSON]: { schema: asAnswer(schema) }, [EVENT_STREAM]: { schema: asAnswer(schema) } };
  const { files, other } = splitOffFiles(schema, writer);
  return { ...files, ...(other && { 'application/json': { schema: asAnswer(other) } }) };
}

function headersOf(headers: Node, writer: DocumentWriter): NonNullable<ResponseObject['headers']> {
  const entries = declaredFields(headers).map((field) => {
    const header = Object.entries(parameterOf(field, 'header', writer));
    return [field.name, Object.fromEntries(header.filter(([key]) => key !== 'name' && key !== 'in'))];
  });
  return typed(Object.fromEntries(entries));
}

function responseOf(
  status: string,
  { node, isStream, headers }: DeclaredAnswer,
  writer: DocumentWriter,
  encoded = writer,
): ResponseObject {
  const description =
    (node && notesOf(node).description) ??
    DESCRIPTIONS[status] ??
    DESCRIPTIONS[status.charAt(0)] ??
    'Any other response';
  return {
    description,
    ...(headers && { headers: headersOf(headers, encoded) }),
    ...(node && { content: contentOf(writer.value(node), isStream, writer) }),
  };
}

/** A status that the handler returns, and that middleware or a refused request may have too. */
function either(returned: ResponseObject, other: ResponseObject | undefined): ResponseObject {
  if (other?.content === undefined) return returned;
  const content = { ...returned.content };
  for (const [type, { schema }] of Object.entries(other.content)) {
    const own = content[type]?.schema;
    content[type] = { schema: own ? asOpenApi(anyOf(typed([own, schema]))) : schema };
  }
  return { ...returned, content };
}

export function responsesOf(
  { parts, responses, returns }: Route,
  output: DocumentWriter,
  encoded: DocumentWriter,
  errorStatus: number,
): Record<string, ResponseObject> {
  const all: Record<string, ResponseObject> = {
    ...(responses.size === 0 && !returns && { default: { description: 'The response is not documented' } }),
    ...(parts.body && {
      400: errorResponse('The body cannot be read'),
      413: errorResponse('The body is too large'),
      415: errorResponse('The type or encoding of the body is not supported'),
    }),
    [errorStatus]: errorResponse('A parameter is missing or not valid'),
  };
  const refused = Object.keys(all).filter((status) => status !== 'default');
  for (const [status, answer] of responses) all[status] = responseOf(status, answer, output, encoded);
  for (const [status, answer] of returns ?? [])
    all[status] = either(responseOf(status, answer, encoded), all[status]);
  // To OpenAPI, a status of its own is no longer in a range, but the handler may still return it.
  for (const status of refused) {
    const [own, range] = [all[status], returns?.has(status) ? undefined : returns?.get(rangeOf(status))];
    if (own && range) all[status] = either(own, responseOf(status, range, encoded));
  }
  return all;
}
