import { FAILED, type Context, type Run } from '../../core/call/context.js';
import { because, wrongType } from '../../core/issues/issue-template.js';
import { link, marked, revised, type ParseFailure } from '../../core/issues/parse-failure.js';
import { withFallbacks } from '../../core/issues/unreadable.js';
import type { Entries } from '../../core/parser/definition.js';
import { createNode, type Node } from '../../core/parser/node.js';
import { isMap, objectFor, putOwn, type Fields } from '../../core/values/values.js';
import { readEntry, readKey, secrecyOf } from './entries.js';
import { failAsWrongType } from './wrong-type.js';

const NOT_A_RECORD = wrongType('record', 'an object');

/** Says that it is the key that was refused, since the path would be the same for its value. */
export function aboutKey(failure: ParseFailure): ParseFailure {
  const { template } = failure;
  if (template === undefined) return failure;
  return revised(failure, { template: because(template, 'key', (message) => `has a key that ${message}`) });
}

function readRecord(input: Fields, entries: Entries, context: Context): unknown {
  const keys = Object.keys(input);
  const output = objectFor(keys);
  let links: ParseFailure | undefined;
  for (const key of keys) {
    const value = input[key];
    if (value === undefined || key === '__proto__') continue;
    const outputKey = readKey(entries, key, context);
    let failure: ParseFailure | undefined;
    if (outputKey === FAILED) {
      failure = aboutKey(context.failure);
      if (context.mode.unknown === 'keep') putOwn(output, key, withFallbacks(value));
    } else failure = readEntry(entries, [key, outputKey, value], output, context);
    if (failure === undefined) continue;
    links = link(links, key, failure, 'client');
    if (context.hasEnough(links)) break;
  }
  return links === undefined
    ? output
    : context.failWith(marked({ ...links, salvage: output }, secrecyOf(entries)));
}

export function recordNode(entries: Entries): Node {
  const run: Run = (input, context) =>
    isMap(input) ? readRecord(input, entries, context) : failAsWrongType(NOT_A_RECORD, input, context, run);
  return createNode({ kind: 'record', run, item: entries.item, key: entries.key });
}
