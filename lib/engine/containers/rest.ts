import { FAILED, type Context } from '../../core/context.js';
import type { MapLayout } from '../../core/definition.js';
import { link, marked, type ParseFailure } from '../../core/issues/parse-failure.js';
import { isReserved } from '../../core/other-keys.js';
import { objectFor, type Fields } from '../../core/values.js';
import { keyText, readEntry, secrecyOf } from './entries.js';

interface AfterRest {
  readonly output: Fields;
  readonly links: ParseFailure | undefined;
  /** The keys that stay undeclared. */
  readonly refusedKeys: readonly string[];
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
  const { rest } = map;
  if (rest === undefined || keys.length === 0) return { output: fields, links: failures, refusedKeys: keys };
  const output = Object.assign(objectFor(keys), fields);
  const refusedKeys: string[] = [];
  let links = failures;
  for (const key of keys) {
    const isFree = key !== '__proto__' && !isReserved(key, map);
    const read = !isFree ? FAILED : rest.key === undefined ? key : rest.key.run(key, context);
    // A key parser that converts must not lead to a field either.
    if (read === FAILED || isReserved(keyText(read), map)) {
      refusedKeys.push(key);
      continue;
    }
    const failure = readEntry(rest.item, rest.key, [key, keyText(read), input[key]], output, context);
    if (failure === undefined) continue;
    links = link(links, key, failure, 'client');
    if (context.hasEnough(links)) break;
  }
  const hidden = links === failures ? links : links && marked(links, secrecyOf(rest.key));
  return { output, links: hidden, refusedKeys };
}
