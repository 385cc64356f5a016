/* eslint-disable @typescript-eslint/consistent-type-definitions -- unlike an interface, an alias fits tools that take a Record<string, unknown> */

type Schema = Record<string, unknown>;

export type Serialisation = { style?: string; explode?: boolean; contentType?: string };
export type MediaTypes = Record<string, { schema: Schema; encoding?: Record<string, Serialisation> }>;

export type Parameter = Serialisation & {
  name: string;
  in: 'path' | 'query' | 'header' | 'cookie';
  required: boolean;
  description?: string;
  schema?: Schema;
  content?: MediaTypes;
};

export type ResponseObject = { description: string; content?: MediaTypes };

export type Operation = {
  operationId?: string;
  summary?: string;
  description?: string;
  tags?: string[];
  deprecated?: boolean;
  parameters?: Parameter[];
  requestBody?: { description?: string; required: boolean; content: MediaTypes };
  responses: Record<string, ResponseObject>;
};

/** An OpenAPI 3.1 document, as plain JSON. */
export type OpenApiDocument = {
  openapi: string;
  info: { title: string; version: string; description?: string };
  servers?: { url: string; description?: string }[];
  /** By URL, then by method in lower case. */
  paths: Record<string, Record<string, Operation>>;
  components: { schemas: Record<string, Schema> };
};
