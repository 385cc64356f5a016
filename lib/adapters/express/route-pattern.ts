import { typed } from '../../core/boundary.js';

// `req.baseUrl` is the concrete text that a router was mounted on, and Express 5 keeps no pattern of it.
// So the mounts above the route are matched again, and their values are replaced by their names.
// All other text comes from the layer, never from the URL.

interface Match {
  readonly path?: string;
  readonly params?: Readonly<Record<string, unknown>>;
}

interface Layer extends Match {
  /** What it was mounted on: the path in newer versions of Express 5, and its pattern in Express 4. */
  readonly rawPath?: unknown;
  readonly regexp?: RegExp;
  readonly matchers?: readonly { readonly name: string }[];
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

/** A fixed segment as the application wrote it, or `undefined` if a regular expression or wildcard has matched it. */
function asDeclared(segment: string, { rawPath, regexp, matchers = [] }: Layer): string | undefined {
  const declared =
    regexp?.source.replace(/\\([/.-])/g, '$1') ??
    [rawPath]
      .flat()
      .filter((path) => typeof path === 'string')
      .join('|');
  // Express 5.0 keeps nothing but a function. One that it made of text has matched that text, in any case.
  if (regexp === undefined && rawPath === undefined)
    return matchers.some(({ name }) => name === 'regexpMatcher') ? undefined : segment.toLowerCase();
  return declared
    .split('/')
    .slice(1)
    .map((piece) => piece.split(/[|($]/, 1)[0])
    .find((piece) => piece?.toLowerCase() === segment.toLowerCase());
}

function patternOfMount(layer: Layer, { path = '', params = {} }: Match): string {
  const sent = path.replace(/\/$/, '').split('/');
  const segments = sent.map((segment) => segment && asDeclared(segment, layer));
  for (const [name, value] of Object.entries(params).reverse()) {
    if (value === undefined) continue;
    const equal = [...sent.keys()].filter(
      (index) => !segments[index]?.startsWith(':') && decodeURIComponent(sent[index] ?? '') === value,
    );
    // In `/:shop/orders`, a shop may be called "orders" too.
    const isItsPlace = (index: number): boolean =>
      matchOf(layer, sent.with(index, '0').join('/'))?.params?.[name] === '0';
    const index = (equal.length > 1 ? equal.find(isItsPlace) : undefined) ?? equal.at(-1);
    if (index === undefined) return UNKNOWN;
    segments[index] = `:${name}`;
  }
  return segments.includes(undefined) ? UNKNOWN : segments.join('/');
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
    if (rest !== undefined) return patternOfMount(layer, match) + rest;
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

// Matching the mounts again takes microseconds, and most routes always have the same base.
const latest = new WeakMap<
  object,
  { readonly app: unknown; readonly baseUrl: string; readonly pattern: string }
>();

/** The pattern of the route that is running, with those of the routers that it is mounted in. */
export function routePattern({ app, baseUrl, route }: Routed): string | undefined {
  if (route === undefined) return undefined;
  const own = String(route.path);
  if (!baseUrl) return own;
  let known = latest.get(route);
  if (known?.baseUrl !== baseUrl || known.app !== app)
    latest.set(
      route,
      (known = {
        app,
        baseUrl,
        pattern: basePattern(typed<App>(app), route, baseUrl) + (own === '/' ? '' : own),
      }),
    );
  return known.pattern;
}
