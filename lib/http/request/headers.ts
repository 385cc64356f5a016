import { parse as parseCookies } from 'cookie';
import { Context, type Mode } from '../../core/call/context.js';
import type { Node } from '../../core/parser/node.js';
import { keysOf } from '../../core/parser/other-keys.js';
import { declaredKeys, isOpen, mapsOf, readersOf, readsOnly } from '../../core/parser/readers.js';
import { putOwn } from '../../core/values/values.js';
import type { Pair } from '../../form/keys.js';
import { readPairs } from '../../form/pairs.js';
import { percentDecode } from '../../form/urlencoded.js';
import { begin } from '../../permit/call.js';
import type { Settings } from '../../policy/settings.js';
import type { RequestSource } from './source.js';

/** Whether a shape reads more than its declared names. Of any other, no policy on undeclared keys is to see the rest. */
function takesAnyName(node: Node): boolean {
  return readersOf(node).some(isOpen) || (declaredKeys(node).size === 0 && !readsOnly(node, 'map'));
}

const stripping = (settings: Settings): Mode => ({ ...settings, unknown: 'strip', isGuard: false });

/** Declared headers come under their declared spelling. */
export function beginHeaders(request: RequestSource, node: Node, settings: Settings): Context {
  const names = declaredKeys(node);
  const takesAny = takesAnyName(node);
  const headers = takesAny ? request.headers() : {};
  // A name that only a field may fill, such as one that `omit` has dropped, is that in any case.
  const reserved = takesAny ? mapsOf(node).flatMap((map) => [...keysOf(map).reserved]) : [];
  for (const name of reserved) Reflect.deleteProperty(headers, name.toLowerCase());
  for (const name of names) putOwn(headers, name, request.header(name.toLowerCase()));
  return begin(headers, node, stripping(settings), true);
}

/** RFC 6265 lets a value stand in double quotes. */
function cookieValue(sent: string): unknown {
  const isQuoted = sent.length > 1 && sent.startsWith('"') && sent.endsWith('"');
  return percentDecode(isQuoted ? sent.slice(1, -1) : sent);
}

export function beginCookies(request: RequestSource, node: Node, settings: Settings): Context {
  // Decoded here, since the package gives a value with a bad escape back as it is.
  const sent = parseCookies(request.header('cookie') ?? '', { decode: (value) => value });
  const pairs = (takesAnyName(node) ? Object.keys(sent) : [...declaredKeys(node)]).flatMap((name): Pair[] => {
    const value = sent[name];
    return value === undefined ? [] : [[name, cookieValue(value)]];
  });
  return new Context(stripping(settings), true, readPairs(pairs, undefined));
}
