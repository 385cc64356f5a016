import { FAILED, type Context } from '../../core/call/context.js';
import { link, marked, type ParseFailure } from '../../core/issues/parse-failure.js';
import type { Entries, MapLayout } from '../../core/parser/definition.js';
import { Mark } from '../../core/parser/marks.js';
import { isReserved, restTakes } from '../../core/parser/other-keys.js';
import { objectFor, type Fields } from '../../core/values/values.js';
import { readEntry, readKey, secrecyOf } from './entries.js';

interface AfterRest {
  readonly output: Fields;
  readonly links: ParseFailure | undefined;
  /** The keys that stay undeclared. */
  readonly refusedKeys: readonly string[];
}

/** What reads this key, and what the result calls it. A key that several rests accept must satisfy them all. */
export function readerOf(key: string, map: MapLayout, context: Context): [Entries, string] | undefined {
  if (key === '__proto__' || isReserved(key, map)) return undefined;
  let found: [Entries, string] | undefined;
  for (const rest of map.rests) {
    const outputKey = readKey(rest, key, context);
    // A key parser that converts must not lead to a field either.
    if (outputKey === FAILED || isReserved(outputKey, map)) continue;
    const shared = found && rest.sharedWith?.(found[0].item, rest.item);
    found = found && shared ? [{ ...found[0], item: shared }, found[1]] : [rest, outputKey];
  }
  return found;
}

/** Adds to a map's result and failures those of the other keys that its `rest` accepts. */
export function readRest(
  map: MapLayout,
  input: Fields,
  keys: readonly string[],
  fields: Fields,
  failures: ParseFailure | undefined,
  context: Context,
): AfterRest {
  if (keys.length === 0 || map.rests.length + map.siblings.length === 0)
    return { output: fields, links: failures, refusedKeys: keys };
  const output = Object.assign(objectFor(keys), fields);
  const refusedKeys: string[] = [];
  let links = failures;
  for (const key of keys) {
    const reader = readerOf(key, map, context);
    if (reader === undefined) {
      if (!map.siblings.some((other) => restTakes(other, key)) || isReserved(key, map)) refusedKeys.push(key);
      continue;
    }
    const failure = readEntry(reader[0], [key, reader[1], input[key]], output, context);
    if (failure === undefined) continue;
    links = link(links, key, failure, 'client');
    if (context.hasEnough(links)) break;
  }
  const secrecy = map.rests.some(secrecyOf) ? Mark.sensitive : Mark.none;
  const hidden = links === failures ? links : links && marked(links, secrecy);
  return { output, links: hidden, refusedKeys };
}
