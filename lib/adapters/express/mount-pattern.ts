import { typed } from '../../core/call/boundary.js';

// The pattern that one router was mounted on. It must not depend on how a URL is spelled, or a client
// could choose a label that has no guard. Each version of Express keeps something else of it.

export interface Match {
  readonly path?: string;
  readonly params?: Readonly<Record<string, unknown>>;
  /** What the layer was mounted on, in newer versions of Express 5. */
  readonly pattern?: unknown;
}

export interface MountLayer extends Match {
  /** Express 4 keeps these two. */
  readonly regexp?: RegExp;
  readonly keys?: readonly { readonly name: string | number }[];
  readonly matchers?: readonly { readonly name: string }[];
  match(path: string): Match | boolean | undefined;
}

/** Stands for mounts that cannot be named. */
export const UNKNOWN = '/*';

/** Older routers write the match to the layer, so they get one that only inherits from the real one. */
export function matchOf(layer: MountLayer, path: string): Match | undefined {
  const scratch = typed<MountLayer>(Object.create(layer));
  const result = scratch.match(path);
  if (result === false) return undefined;
  return result === true ? scratch : result;
}

// What path-to-regexp 0.1 puts at the end of each path, and makes of `:name` and `/:name?`.
const END = String.raw`\/?(?=\/|$)`;
const PARAMETER = /\(\?:(\\[/.])?\((?:[^()\\]|\\.|\((?:[^()]|\([^()]*\))*\))*\)\)/g;

function fromRegExp({ source, flags }: RegExp, { keys = [] }: MountLayer, path: string): string {
  const names = keys.map(({ name }) => name);
  // Older versions put the paths of a list in a group.
  for (const one of source.replace(/^\(\?:(\^.*)\)$/, '$1').split(`${END}|`)) {
    const bare = one.replace(END, '').replace(/^\^/, '');
    const pattern = bare
      .replace(PARAMETER, (_group, slash: string | undefined) => `${slash ?? ''}:${names.shift() ?? ''}`)
      .replace(/\\([/.-])/g, '$1');
    if (/[()[\\|+]/.test(pattern)) break;
    if (new RegExp(`^${bare}/?$`, flags).test(path)) return pattern;
  }
  return UNKNOWN;
}

/** Express 5.0 keeps nothing but a function. A segment is a parameter if making it longer makes that longer. */
function byProbing(layer: MountLayer, { path = '', params = {} }: Match): string {
  if (layer.matchers?.some(({ name }) => name === 'regexpMatcher')) return UNKNOWN;
  const unplaced = new Set(Object.keys(params));
  const sent = path.split('/');
  const segments = sent.map((segment, index) => {
    const value = decodeURIComponent(segment);
    const probed = matchOf(layer, sent.with(index, `${segment}0`).join('/'))?.params;
    const name = [...unplaced].find((key) => params[key] === value && probed?.[key] === `${value}0`);
    // Any other segment has matched the application's text, in any case.
    return name !== undefined && unplaced.delete(name) ? `:${name}` : segment.toLowerCase();
  });
  return unplaced.size > 0 ? UNKNOWN : segments.join('/');
}

function declared(layer: MountLayer, match: Match): string {
  if (layer.regexp !== undefined) return fromRegExp(layer.regexp, layer, match.path ?? '');
  if (match.pattern === undefined) return byProbing(layer, match);
  return typeof match.pattern === 'string' ? match.pattern : UNKNOWN;
}

export function patternOfMount(layer: MountLayer, match: Match): string {
  const pattern = declared(layer, match).replace(/\/$/, '');
  // Not every version can tell a wildcard, or two parameters in a segment.
  return /\*|:[^/:]*:/.test(pattern) ? UNKNOWN : pattern;
}
