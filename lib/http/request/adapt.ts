import { typed } from '../../core/call/boundary.js';
import { partNodes, type OnlyParts, type RequestParams, type RequestShape } from './parts.js';
import { RequestCall } from './permit-request.js';
import { REQUEST_OPTIONS, requestSettings, type RequestOptions } from './request-options.js';
import type { RequestSource } from './source.js';

/** The `permitRequest` of a framework whose request is a `Request`. */
export type PermitRequest<Request, Options extends RequestOptions = RequestOptions> = <
  S extends RequestShape,
  AllowNull extends boolean = false,
  Given extends Request = Request,
>(
  request: Given,
  shape: OnlyParts<S>,
  options?: Omit<Options, 'allowNull' | 'caller'> &
    Pick<RequestOptions<AllowNull, Given>, 'allowNull' | 'caller'>,
) => Promise<RequestParams<S, AllowNull>>;

/** Makes a framework's `permitRequest`, given where it keeps the parts of a request. */
export function adapt<Request, Options extends RequestOptions = RequestOptions>(
  sourceOf: (request: Request) => RequestSource,
  knownOptions: readonly string[] = REQUEST_OPTIONS,
): PermitRequest<Request, Options> {
  // Not async: returning a promise from an async function takes two more turns of the queue.
  return (request, shape, options) => {
    try {
      const source = sourceOf(request);
      return typed(
        Promise.resolve(
          new RequestCall(source, partNodes(shape), options, requestSettings(options, knownOptions)).run(),
        ),
      );
    } catch (error) {
      return Promise.reject(typed<Error>(error));
    }
  };
}
