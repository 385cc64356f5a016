import { mistake } from '../../core/text/mistakes.js';
import { putOwn, type Fields } from '../../core/values/values.js';
import { percentDecode } from '../../form/urlencoded.js';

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

function segmentsOf(url: string): string[] {
  const [path = ''] = url.replace(/^[a-z]+:\/\/[^/?#]*/i, '').split(/[?#]/, 1);
  // A last slash makes no difference, as in Express and Koa.
  return (path.endsWith('/') ? path.slice(0, -1) : path).split('/');
}

/** The values of a pattern's parameters in a request's URL, if it matches. */
export function matchUrl(pattern: string, url: string): Fields | undefined {
  const wanted = segmentsOf(pattern);
  const sent = segmentsOf(url);
  if (sent.length !== wanted.length) return undefined;
  const values: Fields = {};
  for (const [index, segment] of wanted.entries()) {
    const value = percentDecode(sent[index] ?? '');
    if (PARAMETER.test(segment) && value !== '') putOwn(values, segment.slice(1), value);
    else if (value !== segment && sent[index] !== segment) return undefined;
  }
  return values;
}
