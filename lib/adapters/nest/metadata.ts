import { typed } from '../../core/call/boundary.js';

// What `createParamDecorator` and `@Catch` write. Importing them would tie this entry to one module format:
// NestJS 11 is CommonJS, and 12 is ES modules.

/** What reflect-metadata adds, which NestJS has loaded. */
interface Metadata {
  getMetadata(key: string, target: object, member?: string | symbol): unknown;
  defineMetadata(key: string, value: unknown, target: object, member?: string | symbol): void;
}

/** The part of NestJS's `ArgumentsHost` and `ExecutionContext` that is used. */
export interface NestHost {
  getType(): string;
  switchToHttp(): { getRequest(): unknown; getResponse(): unknown };
}

export type NestParameterDecorator = (
  target: object,
  method: string | symbol | undefined,
  index: number,
) => void;

const ARGUMENTS = '__routeArguments__';
const metadata = typed<Metadata>(Reflect);

export function parameterDecorator(valueFor: (host: NestHost) => unknown): NestParameterDecorator {
  return ({ constructor }, method, index) => {
    const known = Object.entries(
      typed<Record<string, { index: number }>>(metadata.getMetadata(ARGUMENTS, constructor, method) ?? {}),
    );
    // A method that overrides another inherits its parameters.
    const others = Object.fromEntries(known.filter(([, parameter]) => parameter.index !== index));
    const own = {
      index,
      factory: (_data: unknown, host: NestHost) => valueFor(host),
      data: undefined,
      pipes: [],
    };
    metadata.defineMetadata(
      ARGUMENTS,
      { ...others, [`stronger-params__customRouteArgs__:${index}`]: own },
      constructor,
      method,
    );
  };
}

export function markAsFilterOf(filter: { readonly prototype: object }, caught: unknown): void {
  metadata.defineMetadata('__catch__', true, filter);
  for (const target of [filter, filter.prototype])
    metadata.defineMetadata('__filterCatchExceptions__', [caught], target);
}

/** Whether NestJS has made this handler of a controller's method. It gives its middleware routes too. */
export function isControllerHandler(handler: object): boolean {
  return 'getMetadata' in Reflect && metadata.getMetadata('path', handler) !== undefined;
}
