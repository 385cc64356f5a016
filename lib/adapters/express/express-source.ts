import type { IncomingMessage, ServerResponse } from 'node:http';
import { typed } from '../../core/call/boundary.js';
import type { Fields } from '../../core/values/values.js';
import { warnOf } from '../../http/harmless.js';
import { readsAlike } from '../../http/request/query.js';
import type { HeldQuery, Replaceable } from '../../http/request/source.js';
import type { GuardedSource } from '../../http/rollout/guard.js';
import { replaceBody } from '../node-http/node-rollout.js';
import { NodeSource } from '../node-http/node-source.js';
import { isRouteVague, routePattern, type Routed } from './route-pattern.js';

/** What is read of a request, which fits Express 4 and 5 with any type arguments. */
export interface ExpressRequest extends IncomingMessage {
  readonly params: object;
  readonly originalUrl: string;
  readonly res?: ServerResponse | undefined;
}

interface App {
  readonly parent?: App;
  get(setting: 'query parser fn'): ((text: string) => unknown) | undefined;
  get(setting: 'query parser'): unknown;
}

const stockGetters = new WeakMap<object, boolean>();

function isStockGetter(name: string | undefined, owner: object): boolean {
  // Only Express's own prototype has this method. An application's getter on `app.request` may have any name.
  if (!Object.hasOwn(owner, 'accepts')) return false;
  if (name === 'query') return true;
  warnOf('express.request.query is not the getter that we know, so each query is searched for its edits');
  return false;
}

/** Express 5's own getter makes a new object on each read, so nothing can have been set in it. */
function inheritsStockGetter(prototype: object | null): boolean {
  if (prototype === null) return true;
  let isStock = stockGetters.get(prototype);
  if (isStock === undefined) {
    const own = Object.getOwnPropertyDescriptor(prototype, 'query');
    isStock =
      own === undefined
        ? inheritsStockGetter(Reflect.getPrototypeOf(prototype))
        : isStockGetter(own.get?.name, prototype);
    stockGetters.set(prototype, isStock);
  }
  return isStock;
}

function outermost(app: App | undefined): App | undefined {
  return app?.parent === undefined ? app : outermost(app.parent);
}

export class ExpressSource extends NodeSource implements GuardedSource {
  declare protected readonly req: ExpressRequest;

  constructor(req: ExpressRequest) {
    super(req, req?.res);
  }

  override pathParams(): object {
    return this.req.params;
  }

  override route(): string | undefined {
    return routePattern(typed<Routed>(this.req));
  }

  isRouteVague(): boolean {
    return isRouteVague(typed<Routed>(this.req));
  }

  current(part: Replaceable): unknown {
    return typed<Fields>(this.req)[part === 'path' ? 'params' : part];
  }

  replace(values: Fields): void {
    const { req } = this;
    if ('path' in values) Object.assign(req, { params: values.path });
    // Express 5 has only a getter.
    if ('query' in values)
      Object.defineProperty(req, 'query', {
        value: values.query,
        writable: true,
        enumerable: true,
        configurable: true,
      });
    if ('body' in values) replaceBody(req, req, values.body);
  }

  /** Without a parser, the handler reads the URL itself. */
  handedQuery(): unknown {
    const req = typed<{ app?: App; query: unknown }>(this.req);
    const parser = req.app?.get('query parser');
    return parser === false || (typeof parser !== 'function' && readsAlike(this.url)) ? undefined : req.query;
  }

  handedCookies(): unknown {
    return typed<Fields>(this.req).cookies;
  }

  override heldQuery(): HeldQuery | undefined {
    const { req } = this;
    const prototype = Reflect.getPrototypeOf(req);
    if (!Object.hasOwn(req, 'query') && inheritsStockGetter(prototype)) return undefined;
    const { app, query } = typed<{ app?: App; query: unknown }>(req);
    // Express 4 has no getter: its first app parses the query once.
    const hasGetter = prototype !== null && 'query' in prototype;
    const parser = (hasGetter ? app : outermost(app))?.get('query parser fn');
    return {
      value: query,
      firstUrl: req.originalUrl,
      isReplaced: hasGetter,
      parse: (text) => parser?.(text),
    };
  }
}
