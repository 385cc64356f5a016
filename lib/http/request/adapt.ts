import { typed } from '../../core/boundary.js';
import { partNodes, type OnlyParts, type RequestParams, type RequestShape } from './parts.js';
import { permitParts } from './permit-request.js';
import { ROUTERLESS_OPTIONS, type RequestOptions, type RouterlessOptions } from './request-options.js';
import type { RequestSource } from './source.js';

/** The `permitRequest` of a framework whose request is a `Request`. */
export type PermitRequest<Request, Options extends RequestOptions = RequestOptions> = <
  S extends RequestShape,
  AllowNull extends boolean = false,
>(
  request: Request,
  shape: OnlyParts<S>,
  options?: Omit<Options, 'allowNull'> & Pick<RequestOptions<AllowNull>, 'allowNull'>,
) => Promise<RequestParams<S, AllowNull>>;

/** Makes a framework's `permitRequest`, given where it keeps the parts of a request. */
export function adapt<Request>(sourceOf: (request: Request) => RequestSource): PermitRequest<Request> {
  return async (request, shape, options) =>
    typed(await permitParts(sourceOf(request), partNodes(shape), options));
}

/** As `adapt`, for a server without a router, whose path values come as an option. */
export function adaptRouterless<Request>(
  sourceOf: (request: Request) => RequestSource,
): PermitRequest<Request, RouterlessOptions> {
  return async (request, shape, options) =>
    typed(
      await permitParts(
        { ...sourceOf(request), pathParams: options?.pathParams },
        partNodes(shape),
        options,
        ROUTERLESS_OPTIONS,
      ),
    );
}
