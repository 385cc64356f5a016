/* eslint-disable @typescript-eslint/consistent-type-definitions -- unlike an interface, an alias fits tools that take a Record<string, unknown> */

type Schema = Record<string, unknown>;

export type Serialisation = { style?: string; explode?: boolean; contentType?: string };
export type MediaTypes = Record<string, { schema: Schema; encoding?: Record<string, Serialisation> }>;

export type Parameter = Serialisation & {
  name: string;
  in: 'path' | 'query' | 'header' | 'cookie';
  required: boolean;
  description?: string;
  deprecated?: boolean;
  schema?: Schema;
  content?: MediaTypes;
};

export type ResponseObject = {
  description: string;
  headers?: Record<string, Omit<Parameter, 'name' | 'in'>>;
  content?: MediaTypes;
};

/** Any one of these objects is enough. Each names the schemes that are needed together, with their scopes. */
export type Security = Record<string, string[]>[];

export type License = { name: string; url?: string; identifier?: string };

export type Contact = { name?: string; url?: string; email?: string };

/** OpenAPI's Security Scheme Object. */
export type SecurityScheme = { description?: string } & (
  | { type: 'apiKey'; name: string; in: 'query' | 'header' | 'cookie' }
  | { type: 'http'; scheme: string; bearerFormat?: string }
  | { type: 'oauth2'; flows: Record<string, object> }
  | { type: 'openIdConnect'; openIdConnectUrl: string }
  | { type: 'mutualTLS' }
);

export type Operation = {
  operationId?: string;
  summary?: string;
  description?: string;
  tags?: string[];
  deprecated?: boolean;
  security?: Security;
  parameters?: Parameter[];
  requestBody?: { description?: string; required: boolean; content: MediaTypes };
  responses: Record<string, ResponseObject>;
};

/** An OpenAPI 3.1 document, as plain JSON. */
export type OpenApiDocument = {
  openapi: string;
  info: { title: string; version: string; description?: string; license?: License; contact?: Contact };
  servers?: { url: string; description?: string }[];
  security?: Security;
  /** By URL, then by method in lower case. */
  paths: Record<string, Record<string, Operation>>;
  components: { schemas: Record<string, Schema>; securitySchemes?: Record<string, SecurityScheme> };
};
