export { endpoint, type Endpoint, type EndpointDeclaration, type Method } from './endpoint.js';
export type { ErrorOptions } from './error-answer.js';
export type { RequestOptions, RouterlessOptions } from './options.js';
export type { RequestParams, RequestShape } from './shapes.js';
