import { mistake } from '../../core/text/mistakes.js';

const PARAMETER = /^:[a-z_]\w*$/i;
// Each router gives these characters a meaning of its own.
const ROUTER_SYNTAX = /[:*?+!#(){}[\]\\\s]/;

/** The names of a pattern's parameters. A pattern has only what every router reads alike. */
export function parametersOf(url: unknown): string[] {
  const segments = typeof url === 'string' && url.startsWith('/') ? url.split('/') : undefined;
  if (!segments?.every((segment) => PARAMETER.test(segment) || !ROUTER_SYNTAX.test(segment))) {
    throw mistake(
      'The url of an endpoint',
      "a path such as '/shops/:shop_id', in which each parameter is a whole segment",
      url,
    );
  }
  return segments.filter((segment) => PARAMETER.test(segment)).map((segment) => segment.slice(1));
}

export const isParameter = (segment: string): boolean => segment.startsWith(':');

/** The same for all patterns that match the same URLs. */
export const withoutNames = (pattern: string): string => pattern.replace(/:\w+/g, ':');
