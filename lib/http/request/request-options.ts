import { hasTag, isObject } from '../../core/values/values.js';
import type { PermitOptions } from '../../policy/options.js';
import {
  configuredSettings,
  PERMIT_OPTIONS,
  requireOption,
  withOptions,
  type Settings,
} from '../../policy/settings.js';
import { isHeaderName } from './source.js';

/** The options of `permitRequest`: those of `permit`, but for `inPlace`, since the request is never changed. */
export interface RequestOptions<AllowNull extends boolean = boolean> extends Omit<
  PermitOptions<AllowNull>,
  'inPlace'
> {
  /** Whether the body is read as a form. By default, told from its `Content-Type`. */
  readonly form?: boolean | undefined;
  /** The most bytes that a body may have once it is inflated: 1 MiB or Fastify's `bodyLimit` by default, and 25 MiB for multipart. */
  readonly maxBodyBytes?: number | undefined;
  /** The name of a response header that tells the client what was logged or stripped instead of refused. */
  readonly warningHeader?: string | undefined;
}

/** The options of `permitRequest` where no router has matched the URL. */
export interface RouterlessOptions<AllowNull extends boolean = boolean> extends RequestOptions<AllowNull> {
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
