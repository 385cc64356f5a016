import { FAILED, type Context, type Run } from '../core/call/context.js';
import { wrongType } from '../core/issues/issue-template.js';
import { leaf, link, marked, type ParseFailure } from '../core/issues/parse-failure.js';
import type { DefinitionOf, Entries, Field } from '../core/parser/definition.js';
import { failAsMissing, whenAbsent, type Node } from '../core/parser/node.js';
import { hasDefault, ifAbsentOf, isRequired } from '../core/parser/presence.js';
import { isSame } from '../core/values/same.js';
import { isMap, objectFor, putOwn, type Fields } from '../core/values/values.js';
import { tiered } from '../engine/compile/hot.js';
import { readKey, secrecyOf } from '../engine/containers/entries.js';
import { aboutKey } from '../engine/containers/record.js';
import { readerOf } from '../engine/containers/rest.js';
import { runAsForm } from '../form/as-form.js';
import { readObject } from '../form/pairs.js';
import { writePart } from './blanks.js';
import { emitMapWriter } from './emit.js';
import { holdsEntries, withoutHidden } from './hidden-keys.js';
import { entriesIn, fieldReader, isRow, isUnset, jsonOf } from './rows.js';
import { failAsOtherType } from './scalar.js';
import { failKeeping, READS_BACK_OTHERWISE, unsayable, type WriterOf } from './writing.js';

const NOT_A_MAP = wrongType('map', 'an object');
const NOT_A_RECORD = wrongType('record', 'an object');
const LOST_KEY = unsayable('has a key that would be lost, or read back as another');

function fieldWriter({ node }: Field, writerOf: WriterOf): Run {
  const write = writerOf(node);
  return (value, context, name) => {
    if (value !== undefined) {
      const wire = writePart(node, write, value, context, name);
      if (wire === FAILED && !isRequired(node) && isUnset(value)) return undefined;
      if (wire !== FAILED || !hasDefault(node)) return wire;
      // A default need not be a value that the parser accepts, as in `default(null)`.
      const { failure } = context;
      return isSame(whenAbsent(node, context), value) ? undefined : context.failWith(failure);
    }
    if (isRequired(node)) return failAsMissing(node, context);
    const ifAbsent = ifAbsentOf(node);
    const isRefused =
      ifAbsent?.kind === 'default' && ifAbsent.mayFail && whenAbsent(node, context) === FAILED;
    return isRefused ? failKeeping(undefined, context) : undefined;
  };
}

/** Adds the entries of a record or a `rest` to a wire. `find` gives what reads a key and its converted text, if anything does. */
function writeEntries(
  value: Fields,
  wire: Fields,
  find: (key: string) => readonly [Entries, string] | ParseFailure | undefined,
  writerOf: WriterOf,
  failures: ParseFailure | undefined,
  context: Context,
): unknown {
  const converted = new Set<string>();
  let links = failures;
  for (const key of Object.keys(value)) {
    const found = value[key] === undefined ? undefined : find(key);
    if (found === undefined) continue;
    let failure = 'count' in found ? found : undefined;
    if (!('count' in found)) {
      const [entries, text] = found;
      const written = writePart(entries.item, writerOf(entries.item), value[key], context, key);
      // An entry that is left out gets no default.
      const isLost = written === undefined || key === '__proto__' || converted.has(text);
      if (written === FAILED || isLost)
        failure = marked(isLost ? leaf(LOST_KEY, key) : context.failure, secrecyOf(entries));
      converted.add(text);
      const kept = failure === undefined ? written : failure.salvage;
      if (kept !== undefined) putOwn(wire, key, kept);
    }
    if (failure !== undefined) links = link(links, key, failure, 'client');
    if (links !== undefined && (context.hitLimit || context.hasEnough(links))) break;
  }
  return links === undefined ? wire : context.failInside(links, wire);
}

export function recordWriter(record: Entries, node: Node, writerOf: WriterOf): Run {
  return (given, context) => {
    const value = entriesIn(given);
    if (value === undefined) return failAsOtherType(NOT_A_RECORD, given, context, node);
    const find = (key: string): readonly [Entries, string] | ParseFailure => {
      const text = readKey(record, key, context);
      return text === FAILED ? aboutKey(context.failure) : [record, text];
    };
    return writeEntries(value, objectFor(Object.keys(value)), find, writerOf, undefined, context);
  };
}

export function mapWriter(map: DefinitionOf<'map'>, node: Node, writerOf: WriterOf): Run {
  const fields = map.fields.map((field) => ({ ...field, write: fieldWriter(field, writerOf) }));
  const plain: Run = (value, context) => {
    if (!isRow(value)) return failAsOtherType(NOT_A_MAP, value, context, node);
    const fieldOf = fieldReader(value);
    const wire: Fields = {};
    let links: ParseFailure | undefined;
    for (const { key, name, write } of fields) {
      let written = write(fieldOf(name), context, key);
      if (written === FAILED) {
        links = link(links, key, context.failure);
        written = context.failure.salvage;
        if (context.hitLimit) break;
      }
      if (written !== undefined) wire[key] = written;
    }
    if (map.rests.length === 0) return links === undefined ? wire : context.failInside(links, wire);
    return writeEntries(
      entriesIn(value) ?? {},
      wire,
      (key) => readerOf(key, map, context),
      writerOf,
      links,
      context,
    );
  };
  const writeRow =
    map.rests.length > 0
      ? plain
      : tiered(plain, (value, coder) => emitMapWriter(fields, plain, value, coder), fields.length);
  const write: Run = holdsEntries(fields.map((field) => field.node))
    ? (value, context) => writeRow(withoutHidden(value, jsonOf(value), [node]), context)
    : writeRow;
  if (!map.isForm) return write;
  return (value, context) => {
    const splitsKeys = !context.form;
    const wire = runAsForm(write, value, context);
    // In JSON too, a `P.form` splits the keys that have brackets or dots.
    const isSplit = splitsKeys && isMap(wire) && !isSame(readObject(wire, [node]), wire);
    return isSplit ? failKeeping(wire, context, READS_BACK_OTHERWISE, value) : wire;
  };
}
