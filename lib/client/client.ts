import { typed } from '../core/call/boundary.js';
import { mistake, requireOptions } from '../core/text/mistakes.js';
import { hasTag, isMap, isObject } from '../core/values/values.js';
import { type Endpoint, isEndpoint, routeOf } from '../http/endpoints/endpoint.js';
import { mapEndpoints, type TreeOf } from '../http/endpoints/tree.js';
import { requestSettings } from '../http/request/request-options.js';
import type { Policy } from '../policy/options.js';
import { requireOption } from '../policy/settings.js';
import { withWebStream } from './answer-bytes.js';
import { answerOf } from './answer.js';
import { Draft } from './draft.js';
import { type GivenHeaders, headersWith, requireNoOwnType, writeCookies, writeHeaders } from './headers.js';
import { writeBody } from './request-body.js';
import type { CallOptions, Client } from './types.js';
import { writeUrl } from './url.js';

/** The options of `client`. */
export interface ClientOptions {
  /** What stands before each endpoint's `url`. In a browser it may be relative, as `'/api'` and `''` are. */
  readonly baseUrl: string | URL;
  /** In place of the global one. Retries and caching belong here. */
  readonly fetch?: ((url: string, init: RequestInit) => Response | Promise<Response>) | undefined;
  /** Sent with every call. A function is asked each time, for a token that is renewed. */
  readonly headers?: GivenHeaders | (() => GivenHeaders | Promise<GivenHeaders>);
  /** `'log'` tolerates an answer whose body does not fit. By default, what `configure` has set. */
  readonly onInvalid?: Policy | undefined;
  /** The most bytes that an answer may have once it is inflated: 10 MiB by default, and 100 MiB for a `P.file`. */
  readonly maxBodyBytes?: number | undefined;
  /** A status from 400 on rejects with a `ResponseError` that has the parsed `body`. */
  readonly throwOnError?: boolean | undefined;
}

const OPTIONS = ['baseUrl', 'fetch', 'headers', 'onInvalid', 'maxBodyBytes', 'throwOnError'];
const REDIRECTS = [301, 302, 303, 307, 308];

function baseOf(baseUrl: unknown): string {
  let base = hasTag<URL>(baseUrl, 'URL') ? baseUrl.href : baseUrl;
  if (typeof base !== 'string' || /[?#]/.test(base))
    throw mistake('The option baseUrl', 'a URL without a query or fragment', baseUrl);
  while (typeof base === 'string' && base.endsWith('/')) base = base.slice(0, -1);
  return String(base);
}

/** Without `AbortSignal.any`, as in React Native, the caller's own signal counts. */
function eitherOf({ signal }: AbortController, given: AbortSignal | null | undefined): AbortSignal {
  return given && 'any' in AbortSignal ? AbortSignal.any([given, signal]) : (given ?? signal);
}

function callOf(name: string, endpoint: Endpoint, base: string, options: ClientOptions): unknown {
  const route = routeOf(endpoint, `The endpoint ${name}`);
  const isDeclared = (status: number): boolean =>
    route.returns?.has(String(status)) === true || route.responses.has(String(status));
  const redirect = REDIRECTS.some(isDeclared) && { redirect: 'manual' as const };
  const hasStream = [...(route.returns?.values() ?? [])].some(({ isStream }) => isStream);

  const url = (parts?: unknown): string => {
    const draft = new Draft(name, route.parts, parts);
    const written = base + writeUrl(endpoint.url, draft);
    draft.requireValid();
    return written;
  };

  const call = async (parts?: unknown, init: CallOptions = {}): Promise<unknown> => {
    if (!isMap(init)) throw mistake(`The second argument of ${name}`, 'options for fetch', init);
    const draft = new Draft(name, route.parts, parts);
    const target = base + writeUrl(endpoint.url, draft);
    const declared = [...writeHeaders(draft), ...writeCookies(draft)];
    const body = writeBody(draft);
    if (body !== undefined) requireNoOwnType(draft, declared, body);
    draft.requireValid();

    // Browsers refuse a `fetch` that is called as a method of another object.
    const { fetch: send = fetch, headers } = options;
    const shared = typeof headers === 'function' ? await headers() : headers;
    // In node-fetch, only a signal ends the request of a stream that its reader has left.
    const leaving = hasStream ? new AbortController() : undefined;
    const response = await send(target, {
      ...redirect,
      ...init,
      ...(leaving && { signal: eitherOf(leaving, typed<CallOptions>(init).signal) }),
      method: endpoint.method,
      headers: headersWith(shared, typed<CallOptions>(init).headers, declared, body),
      body: body?.content ?? null,
    });
    return answerOf(withWebStream(response, leaving), endpoint, route, options);
  };
  return Object.assign(call, { url });
}

/** Gives a function for each endpoint of a tree, which encodes its request and parses its answer. */
export function client<Api extends TreeOf<Api>, Throws extends boolean = false>(
  endpoints: Api,
  options: ClientOptions & { readonly throwOnError?: Throws | undefined },
): Client<Api, Throws> {
  if (!isObject(endpoints) || Array.isArray(endpoints) || isEndpoint(endpoints))
    throw mistake('The endpoints of a client', 'an object of them by name', endpoints);
  requireOptions('client', options, OPTIONS);
  const { baseUrl, fetch, headers, onInvalid, maxBodyBytes, throwOnError } = options;
  requireOption('throwOnError', typeof throwOnError === 'boolean', 'true or false', throwOnError);
  requireOption('fetch', typeof fetch === 'function', 'a function', fetch);
  requireOption(
    'headers',
    isObject(headers) || typeof headers === 'function',
    'headers or a function',
    headers,
  );
  requestSettings({ onInvalid, maxBodyBytes }, OPTIONS, 'client');
  const base = baseOf(baseUrl);
  return typed(mapEndpoints(endpoints, (one, names) => callOf(names.join('.'), one, base, options)));
}
