export { endpoint, type Endpoint, type EndpointDeclaration, type Method } from './endpoints/endpoint.js';
export type { Returned } from './endpoints/returned.js';
export type { ErrorOptions } from './answer/error-answer.js';
export type { RequestOptions, RouterlessOptions } from './request/request-options.js';
export type { GuardAllOptions } from './rollout/guard-all.js';
export type { GuardMode, GuardOptions } from './rollout/guard.js';
export type { SurveyOptions } from './rollout/visit.js';
export type { RequestParams, RequestShape } from './request/parts.js';
