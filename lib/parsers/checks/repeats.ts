import { getOrCreate } from '../../core/values/get-or-create.js';
import { isArray, isDate, isMap, isObject, isPlainObject } from '../../core/values/values.js';

// A Map's hash of a number, a bigint or a longer string is one that a client can make collide, so every token is short text.
const MAX_TOKEN_LENGTH = 8192;

const hasParts = (value: unknown): boolean =>
  typeof value === 'string' ? value.length > MAX_TOKEN_LENGTH : isObject(value) && !isDate(value);

function tokenOf(value: unknown): unknown {
  if (isDate(value)) return `date ${value.getTime()}`;
  const isByIdentity = isObject(value) || typeof value === 'function' || typeof value === 'symbol';
  return isByIdentity ? value : `${typeof value} ${String(value)}`;
}

function* piecesOf(text: string): Generator<string> {
  for (let start = 0; start < text.length; start += MAX_TOKEN_LENGTH)
    yield text.slice(start, start + MAX_TOKEN_LENGTH);
}

/** A token for the kind and size of a value, and its parts. `undefined` for one that is only equal to itself, such as a file. */
function partsOf(value: unknown): [token: string, parts: Iterator<unknown>] | undefined {
  if (typeof value === 'string') return [`text ${value.length}`, piecesOf(value)];
  if (isArray(value)) return [`array ${value.length}`, value.values()];
  if (isObject(value) && !isPlainObject(value) && 'toJSON' in value && typeof value.toJSON === 'function')
    return ['instance', [Reflect.apply(value.toJSON, value, [])].values()];
  if (!isMap(value)) return undefined;
  const keys = Object.keys(value).filter((key) => value[key] !== undefined);
  if (keys.length === 0 && !isPlainObject(value)) return undefined;
  return [
    `object ${keys.length}`,
    keys
      .sort()
      .flatMap((key) => [key, value[key]])
      .values(),
  ];
}

/** Equal values give equal tokens. It keeps its own stack, since `P.anything` may be nested to any depth. */
function* tokensOf(root: unknown): Generator {
  const stack: [value: unknown, parts: Iterator<unknown>][] = [[undefined, [root].values()]];
  const open = new Set<unknown>();
  for (let top = stack.at(-1); top !== undefined; top = stack.at(-1)) {
    const next = top[1].next();
    if (next.done === true) {
      open.delete(top[0]);
      stack.pop();
      continue;
    }
    const value: unknown = next.value;
    const inside = hasParts(value) && !open.has(value) ? partsOf(value) : undefined;
    yield inside === undefined ? tokenOf(value) : inside[0];
    if (inside === undefined) continue;
    stack.push([value, inside[1]]);
    if (isObject(value)) open.add(value);
  }
}

const MAX_TOKENS_JOINED = 64;

/** One token for all of a small value. Read side by side, 1 MB of empty objects takes four times the time and memory. */
function joinedTokens(value: unknown): string | undefined {
  let joined = '';
  let count = 0;
  for (const token of tokensOf(value)) {
    if (typeof token !== 'string' || ++count > MAX_TOKENS_JOINED) return undefined;
    joined += `${token.length} ${token}`;
    if (joined.length > MAX_TOKEN_LENGTH) return undefined;
  }
  return joined;
}

interface Candidate {
  readonly position: number;
  readonly tokens: Iterator<unknown>;
}

const END = Symbol('end');

/**
 * Reads the values side by side, each only as far as another is like it. With joined tokens alone, a
 * check at each of 250 levels around 100,000 numbers takes twenty times as long.
 */
function repeatsAmong(candidates: Candidate[]): number[] {
  const repeats: number[] = [];
  const groups = [candidates];
  for (let group = groups.pop(); group !== undefined; group = groups.pop()) {
    const byToken = new Map<unknown, Candidate[]>();
    for (const candidate of group) {
      const next = candidate.tokens.next();
      getOrCreate(byToken, next.done === true ? END : next.value, (): Candidate[] => []).push(candidate);
    }
    for (const [token, alike] of byToken) {
      if (token === END) for (const { position } of alike.slice(1)) repeats.push(position);
      else if (alike.length > 1) groups.push(alike);
    }
  }
  return repeats;
}

/** The positions, in order, of the values that are equal to an earlier one. `undefined` is no value. */
export function repeatsIn(values: readonly unknown[]): number[] {
  const seen = new Set<unknown>();
  const repeats: number[] = [];
  const candidates: Candidate[] = [];
  values.forEach((value, position) => {
    if (value === undefined) return;
    const token = hasParts(value) ? joinedTokens(value) : tokenOf(value);
    if (token === undefined) candidates.push({ position, tokens: tokensOf(value) });
    else if (seen.has(token)) repeats.push(position);
    else seen.add(token);
  });
  return repeats.concat(candidates.length > 1 ? repeatsAmong(candidates) : []).sort((a, b) => a - b);
}
