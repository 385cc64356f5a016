import { hasTag, isObject } from '../../core/values/values.js';
import type { PermitOptions } from '../../policy/options.js';
import {
  configuredSettings,
  PERMIT_OPTIONS,
  requireOption,
  type Settings,
  withOptions,
} from '../../policy/settings.js';
import { answerNow, warnOf } from '../harmless.js';
import { isHeaderName, type RequestSource } from './source.js';

/** As a method, so that its parameter may be typed more closely than we know the request. */
interface Naming<Request> {
  caller(request: Request): string | readonly string[] | null | undefined;
}

/** The options of `permitRequest`: those of `permit`, but for `inPlace`, since the request is never changed. */
export interface RequestOptions<AllowNull extends boolean = boolean, Request = unknown> extends Omit<
  PermitOptions<AllowNull>,
  'inPlace' | 'caller'
> {
  /** Names the client in logs and reports, from the framework's request: `(req) => req.headers['x-app']`. */
  readonly caller?: Naming<Request>['caller'] | string | null | undefined;
  /** Whether the body is read as a form. By default, told from its `Content-Type`. */
  readonly form?: boolean | undefined;
  /** The most bytes that a body may have once it is inflated: 1 MiB or Fastify's `bodyLimit` by default, and 25 MiB for multipart. */
  readonly maxBodyBytes?: number | undefined;
  /** The name of a response header that tells the client what was logged or stripped instead of refused. */
  readonly warningHeader?: string | undefined;
}

/** The options of `permitRequest` where no router has matched the URL. */
export interface RouterlessOptions<
  AllowNull extends boolean = boolean,
  Request = unknown,
> extends RequestOptions<AllowNull, Request> {
  /** The values of the URL's parameters. */
  readonly pathParams?: object | null | undefined;
}

export const REQUEST_OPTIONS: readonly string[] = [...PERMIT_OPTIONS, 'maxBodyBytes', 'warningHeader'];
export const ROUTERLESS_OPTIONS: readonly string[] = [...REQUEST_OPTIONS, 'pathParams'];

/** Checks the options of a request, and gives those that are `permit`'s. */
export function requestSettings(
  options: RouterlessOptions | undefined,
  known: readonly string[],
  owner = 'permitRequest',
): Settings {
  const settings = withOptions(configuredSettings(), options, owner, known);
  if (options === undefined) return settings;
  const { maxBodyBytes, warningHeader, pathParams } = options;
  requireOption('inPlace', !settings.inPlace, 'false, since a request is never changed', true);
  requireOption(
    'maxBodyBytes',
    Number.isSafeInteger(maxBodyBytes) && Number(maxBodyBytes) >= 0,
    'a number of bytes',
    maxBodyBytes,
  );
  requireOption('warningHeader', isHeaderName(warningHeader), 'a header name', warningHeader);
  // Next.js gives a promise of the params, which would read as none.
  const isValues =
    pathParams === null || (isObject(pathParams) && !hasTag<Promise<unknown>>(pathParams, 'Promise'));
  requireOption('pathParams', isValues, 'an object of values (await it, if it is a promise)', pathParams);
  return settings;
}

/** Checks options that hold for many requests, and gives their settings, which change only with `configure`. */
export function lastingSettings(
  options: RequestOptions | undefined,
  known: readonly string[],
  owner?: string,
): () => Settings {
  let base = configuredSettings();
  let settings = requestSettings(options, known, owner);
  return () => {
    if (base !== configuredSettings())
      [base, settings] = [configuredSettings(), requestSettings(options, known, owner)];
    return settings;
  };
}

/** The caller's name as it was sent. A function that fails names nobody, since a name is not worth a request. */
export function callerOf({ native }: RequestSource, options: RequestOptions | undefined): string | undefined {
  const given = options?.caller;
  try {
    const caller = typeof given === 'function' ? answerNow('caller', given(native)) : given;
    return typeof caller === 'string' ? caller : undefined;
  } catch {
    warnOf('the function caller threw, so the request has no caller', options?.logger);
    return undefined;
  }
}
