import { FAILED, type Run } from '../core/call/context.js';
import { outcomeOf } from '../core/call/outcome.js';
import { partsAt } from '../core/parser/client-keys.js';
import type { Definition, DefinitionOf } from '../core/parser/definition.js';
import { createNode, type Node } from '../core/parser/node.js';
import { restTakes } from '../core/parser/other-keys.js';
import {
  fieldsAmong,
  isContainer,
  itemsAmong,
  operandsOf,
  partsOf,
  reachedFrom,
  readersOf,
  stagesOf,
  traitSourcesOf,
} from '../core/parser/readers.js';
import { isSame } from '../core/values/same.js';
import { isArray, type Fields } from '../core/values/values.js';
import { MAX_DEPTH } from '../engine/recursion.js';
import { isSafeToSendRefused } from './declared.js';
import { entriesIn, fieldReader, isRow, itemsOf, textOfObject } from './rows.js';
import { scalarWriter, type Scalar } from './scalar.js';
import { failKeeping, isOneWay, readBack, tried, unsayable } from './writing.js';

// `P.anything` and checks pass a value on and declare no key. Where a later step reads that value, as in
// `P.anything.and(P.all(map))`, only the keys of that step may leave.

const UNKNOWN_KEYS = unsayable('may have keys that no parser declares, and that must not be sent: use P.map');

const isAnything = (definition: Definition): boolean => 'isPassthrough' in definition;
const passesOn = (definition: Definition): boolean => isAnything(definition) || 'narrow' in definition;

/** Whether a parser may pass on a structure somewhere inside. */
const mayPassOn = (node: Node): boolean =>
  reachedFrom([node], (one) =>
    one.kind === 'lazy' ? [] : one.kind === 'checked' ? [one.inner] : partsOf(one),
  ).some((one) => one.kind === 'lazy' || passesOn(one));

/** What reads the value of these parsers, with the parsers of `P.all` and without a step that comes after a container. */
function readingIn(nodes: readonly Node[]): Definition[] {
  return reachedFrom(nodes, (one) => {
    if (one.kind === 'pipe' && !readersOf(one.inner).some(passesOn)) return [one.inner];
    return one.kind === 'tagged' ? operandsOf(one) : traitSourcesOf(one);
  });
}

const takesOtherKey = (readers: readonly Definition[], key: string): boolean =>
  readers.some((one) => one.kind === 'record' || (one.kind === 'map' && restTakes(one, key)));

/** Takes the keys out of a value that an earlier step passes on and a later one does not declare. */
class Narrowing {
  /** Something was left out of which the later step says nothing, though it reads that place. */
  hasUnknownPart = false;

  /** `earlier` is empty inside what is passed on. */
  of(value: unknown, earlier: readonly Node[], later: readonly Node[], depth = 0): unknown {
    // The writer of the earlier step has the say where no later one reads, and it reports a cycle.
    if ((earlier.length > 0 && later.length === 0) || depth > MAX_DEPTH) return value;
    const readers = readingIn(later);
    const containers = readers.filter(isContainer).map((one) => createNode(one));
    if (containers.length === 0 && readers.some(isAnything)) return value;
    const isPassedOn =
      earlier.length === 0 ||
      (readingIn(earlier).every((one) => !isContainer(one)) && stagesOf(earlier).some(passesOn));
    const own = isPassedOn ? [] : earlier;
    const at = (step: string | number, part: unknown): unknown =>
      isPassedOn || partsAt(own, step, 'name').length > 0
        ? this.of(part, partsAt(own, step, 'name'), partsAt(containers, step, 'key'), depth + 1)
        : part;

    const items = itemsOf(value);
    if (items !== undefined) return items.map((item, position) => at(position, item));
    const isRead = readers.some(({ kind }) => kind === 'map' || kind === 'record');
    if (isRow(value) && entriesIn(value) !== undefined && (isRead || !isPassedOn))
      return this.fields(value, stagesOf(own), readers, at);
    const isDeclaredText =
      typeof value === 'string' &&
      containers.length === 0 &&
      readers.some(({ kind }) => kind === undefined || kind === 'enum');
    if (
      !isPassedOn ||
      isDeclaredText ||
      (later.length > 0 && isSafeToSendRefused(textOfObject(value) ?? value, containers[0]))
    )
      return value;
    this.hasUnknownPart = true;
    return undefined;
  }

  private fields(
    row: object,
    own: readonly Definition[],
    later: readonly Definition[],
    at: (key: string, part: unknown) => unknown,
  ): Fields {
    const laterKeys = fieldsAmong(later).map(({ key }) => key);
    // A record or `rest` of `P.anything` declares no key either.
    const isOpen = own.length === 0 || stagesOf(itemsAmong(own)).some(passesOn);
    const isKept = (key: string): boolean =>
      (own.length === 0 || takesOtherKey(own, key)) &&
      (!isOpen || laterKeys.includes(key) || takesOtherKey(later, key));
    const fields = new Set([...fieldsAmong(own).map(({ name }) => name), ...laterKeys.filter(isKept)]);
    const [fieldOf, entries = {}] = [fieldReader(row), entriesIn(row)];
    const keys = new Set([...fields, ...Object.keys(entries).filter(isKept)]);
    return Object.fromEntries(
      Array.from(keys, (key) => [key, at(key, fields.has(key) ? fieldOf(key) : entries[key])]),
    );
  }
}

/** Lets `write`, the writer of the `earlier` step of `whole`, see only what may leave. */
export function declaredBy(later: readonly Node[], earlier: readonly Node[], whole: Node, write: Run): Run {
  if (earlier.length > 0 && !earlier.some(mayPassOn)) return write;
  const converts = earlier.some(isOneWay);
  return (value, context, name) => {
    const narrowing = new Narrowing();
    const wire = write(narrowing.of(value, earlier, later), context, name);
    if (narrowing.hasUnknownPart) return failKeeping(outcomeOf(wire, context).result, context, UNKNOWN_KEYS);
    if (wire === FAILED || !converts) return wire;
    // The conversion between the two steps may have needed what was left out.
    const all = tried(write, value, context, name);
    const meant =
      all.failure || isSame(all.result, wire) ? FAILED : readBack(whole, all.result, context, name);
    return meant === FAILED || isSame(meant, readBack(whole, wire, context, name))
      ? wire
      : failKeeping(wire, context, UNKNOWN_KEYS);
  };
}

/** The writer of what comes before a check. Only a `P.all` of containers has a say in its keys. */
export function beforeCheck({ inner, check }: DefinitionOf<'checked'>, whole: Node, write: Run): Run {
  return readingIn([check]).some(isContainer) ? declaredBy([check], [inner], whole, write) : write;
}

const hasKeys = (value: unknown, depth = 0): boolean =>
  isArray(value)
    ? depth > MAX_DEPTH || value.some((item) => hasKeys(item, depth + 1))
    : isRow(value) && textOfObject(value) === undefined;

/** The writer of a check that stands alone. */
export function checkWriter(node: Node, check: Scalar): Run {
  const write = scalarWriter(check);
  const readers = readingIn([node]);
  if (readers.some(isContainer)) return declaredBy([node], [], node, write);
  if (readers.some(isAnything)) return write;
  return (value, context) =>
    hasKeys(value) ? failKeeping(undefined, context, UNKNOWN_KEYS) : write(value, context);
}
