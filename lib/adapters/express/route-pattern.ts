import { typed } from '../../core/boundary.js';

// `req.baseUrl` is the concrete text that a router was mounted on, and Express 5 keeps no pattern of it.
// So the mounts above the route are matched again, and their values are replaced by their names.

interface Match {
  readonly path?: string;
  readonly params?: Readonly<Record<string, unknown>>;
}

interface Layer extends Match {
  readonly route?: object;
  readonly handle?: { readonly stack?: readonly Layer[] };
  match(path: string): Match | boolean | undefined;
}

interface App {
  /** Express 4 has `_router`, and throws on `router`. */
  readonly _router?: { readonly stack: readonly Layer[] };
  readonly router: { readonly stack: readonly Layer[] };
  path(): string;
}

export interface Routed {
  readonly app?: unknown;
  readonly baseUrl?: string;
  readonly route?: { readonly path: unknown } | undefined;
}

const UNKNOWN = '/*';

function withNames({ path = '', params = {} }: Match): string {
  const segments = path.replace(/\/$/, '').split('/');
  for (const [name, value] of Object.entries(params).reverse()) {
    if (value === undefined) continue;
    const index = segments.findLastIndex(
      (segment) => typeof value === 'string' && decodeURIComponent(segment) === value,
    );
    if (index < 0) return UNKNOWN;
    segments[index] = `:${name}`;
  }
  return segments.join('/');
}

/** Older routers write the match to the layer, so they get one that only inherits from the real one. */
function matchOf(layer: Layer, path: string): Match | undefined {
  const scratch = typed<Layer>(Object.create(layer));
  const result = scratch.match(path);
  if (result === false) return undefined;
  return result === true ? scratch : result;
}

function mountPattern(stack: readonly Layer[], route: object, base: string): string | undefined {
  if (base === '' && stack.some((layer) => layer.route === route)) return '';
  for (const layer of stack) {
    const inner = layer.handle?.stack;
    const match = inner && matchOf(layer, base || '/');
    if (!inner || !match) continue;
    const rest = mountPattern(inner, route, base.slice(match.path?.replace(/\/$/, '').length));
    if (rest !== undefined) return withNames(match) + rest;
  }
  return undefined;
}

function basePattern(app: App, route: object, baseUrl: string): string {
  const appPattern = app.path();
  const inApp = ['', ...baseUrl.split('/').slice(appPattern.split('/').length)].join('/');
  try {
    return appPattern + (mountPattern((app._router ?? app.router).stack, route, inApp) ?? UNKNOWN);
  } catch {
    // Matching throws on a bad escape, and a label is not worth a failed request.
    return UNKNOWN;
  }
}

/** The pattern of the route that is running, with those of the routers that it is mounted in. */
export function routePattern({ app, baseUrl, route }: Routed): string | undefined {
  if (route === undefined) return undefined;
  const own = String(route.path);
  return baseUrl ? basePattern(typed<App>(app), route, baseUrl) + (own === '/' ? '' : own) : own;
}
