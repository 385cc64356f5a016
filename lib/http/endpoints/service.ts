import { typed } from '../../core/call/boundary.js';
import { requireFunction, requireOptions } from '../../core/text/mistakes.js';
import { type Fields, isObject, isPlainObject } from '../../core/values/values.js';
import { ownNamesNode } from '../../engine/keys-sent-as.js';
import { requireOption } from '../../policy/settings.js';
import { answererOf } from '../answer/answerer.js';
import { ERROR_OPTIONS, type ErrorOptions, requireErrorOptions } from '../answer/error-answer.js';
import type { Outgoing } from '../answer/outgoing.js';
import { RequestCall } from '../request/permit-request.js';
import { lastingSettings, REQUEST_OPTIONS } from '../request/request-options.js';
import type { RequestSource } from '../request/source.js';
import { type Endpoint, routeOf } from './endpoint.js';
import { byPrecedence } from './routing.js';
import { type Answers, DeclaredAnswer } from './statuses.js';
import { listEndpoints, requireDistinctRoutes } from './tree.js';

/** Goes on at once if it can, since each turn of the queue shows in the time of a small request. */
export function onceReady<Value>(
  value: Value | PromiseLike<Value>,
  next: (value: Value) => unknown,
): unknown {
  return isObject(value) && 'then' in value ? Promise.resolve(value).then(next) : next(value);
}

/** One request, as an adapter hands it over. */
interface Call {
  readonly request: RequestSource;
  /** What the framework gives a handler. */
  readonly given: readonly unknown[];
  readonly pathParams?: object | undefined;
  readonly send: (outgoing: Outgoing) => unknown;
  /** Gets what the handler of an endpoint without `returns` has given. */
  readonly pass?: (returned: unknown) => unknown;
}

/** An endpoint with its handler. */
export interface Service {
  readonly endpoint: Endpoint;
  /** Gives what `send` or the handler does, or a promise of that. It may throw. */
  serve(call: Call): unknown;
}

type Callback = (...given: readonly unknown[]) => unknown;

/** `before` takes the place of middleware, whose answers `responses` describes: as results, so under our names. */
const asDescribed = (responses: Answers): [string, DeclaredAnswer][] =>
  [...responses]
    .filter(([status]) => status !== 'default')
    .map(([status, { node, isStream, headers }]) => [
      status,
      new DeclaredAnswer(node && ownNamesNode(node), isStream, headers),
    ]);

function serviceOf(endpoint: Endpoint, handler: Callback, before: Callback | undefined): Service {
  const { parts, returns, responses } = routeOf(endpoint, 'The endpoint');
  const { method, url, options } = endpoint;
  const settings = lastingSettings(options, REQUEST_OPTIONS);
  const answer = returns && answererOf(endpoint, returns);
  const answerEarly =
    before && answererOf(endpoint, new Map([...asDescribed(responses), ...(returns ?? [])]));

  const handle = (call: Call, params: Fields): unknown => {
    const returned = handler(params, ...call.given);
    if (answer === undefined) return call.pass ? call.pass(returned) : returned;
    return onceReady(returned, (given) => onceReady(answer(given, call.request), call.send));
  };
  const read = (call: Call, passed?: Fields): unknown => {
    const params = new RequestCall(call.request, parts, options, settings(), url).run(call.pathParams);
    const next = (values: Fields): unknown =>
      handle(call, passed ? { ...values, context: passed.context } : values);
    return params instanceof Promise ? params.then(next) : next(params);
  };
  if (before === undefined || answerEarly === undefined) return { endpoint, serve: read };

  const serve = (call: Call): unknown => {
    // Or Fastify's refusal of the body would replace an early answer.
    call.request.claimBody?.();
    return onceReady(before(...call.given), (verdict) => {
      if (isPlainObject(verdict) && verdict.status !== undefined)
        return onceReady(answerEarly(verdict, call.request), call.send);
      if (isPlainObject(verdict) && 'context' in verdict) return read(call, verdict);
      throw new TypeError(
        `The function before must give { context } or { status, body } for ${method} ${url}`,
      );
    });
  };
  return { endpoint, serve };
}

/** The handler that these names lead to. It may be a method of a class. */
function handlerAt(handlers: unknown, names: readonly string[]): Callback {
  let [owner, handler]: unknown[] = [undefined, handlers];
  for (const name of names) {
    owner = handler;
    handler = isObject(owner) ? Reflect.get(owner, name) : undefined;
    if (handler === Reflect.get(Object.prototype, name)) handler = undefined;
  }
  requireFunction(`The handler of ${names.join('.') || 'an endpoint'}`, handler);
  return typed<Callback>(handler).bind(owner);
}

/** Checks the arguments of `mount` or `handler`, and gives each endpoint with its handler, in the order for a router. */
export function servicesOf(endpoints: unknown, handlers: unknown, before: unknown): Service[] {
  requireOption('before', typeof before === 'function', 'a function', before);
  const services = listEndpoints(endpoints).map(([endpoint, names]) =>
    serviceOf(endpoint, handlerAt(handlers, names), typed(before)),
  );
  requireDistinctRoutes(services.map(({ endpoint }) => endpoint));
  return byPrecedence(services);
}

export function mountedServices(endpoints: unknown, handlers: unknown, options: unknown = {}): Service[] {
  // In JavaScript, `mount(app, endpoint, authenticate, handler)` would take the middleware for the handler.
  if (typeof options === 'function')
    throw new TypeError(
      'mount takes one handler: register middleware on the app before it, or use the option before',
    );
  requireOptions('mount', options, ['before']);
  return servicesOf(endpoints, handlers, typed<Fields>(options).before);
}

/** For `handler`, whose other options are those of an error handler. */
export function routedServices(
  endpoints: unknown,
  handlers: unknown,
  options: unknown = {},
): { readonly services: Service[]; readonly errorOptions: ErrorOptions } {
  requireOptions('handler', options, [...ERROR_OPTIONS, 'before']);
  const { before, ...errorOptions } = typed<Fields>(options);
  requireErrorOptions(errorOptions);
  return { services: servicesOf(endpoints, handlers, before), errorOptions };
}
