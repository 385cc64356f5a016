export { client, type ClientOptions } from './client.js';
export { ResponseError } from './response-error.js';
export type { Call, CallOptions, Client } from './types.js';
