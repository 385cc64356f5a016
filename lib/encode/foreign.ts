import { typed } from '../core/call/boundary.js';
import { Context, FAILED, PLAIN_MODE, type Run } from '../core/call/context.js';
import { leaf, under } from '../core/issues/parse-failure.js';
import { isSame } from '../core/values/same.js';
import { isArray, isDate, isMap, isPlainObject, type Fields } from '../core/values/values.js';
import { MAX_DEPTH } from '../engine/recursion.js';
import { covers, isAlike } from './compare.js';
import { fieldReader, jsonOf, textOfObject } from './rows.js';
import { failSendingAsItIs, plainWire, type Scalar } from './scalar.js';
import { failAsTooDeep, failKeeping, READS_BACK_OTHERWISE, unsayable, WRITING } from './writing.js';

// `P.custom`, `P.from` and `fromCodec` do not say which keys they declare, and many schemas pass others
// on. So a key is written only if the parser drops the keys that it does not know, or checks this one.

const MAY_BE_UNDECLARED = unsayable(
  'is not checked by its parser, and may be a key that must not be sent: use P.map',
);
const MAX_KEYS_TRIED = 256;
const TOO_MANY_KEYS = unsayable(
  `has more than ${MAX_KEYS_TRIED} different keys for another library to check: use P.record`,
);

/** A value that no rule accepts. */
const PROBE = Symbol('probe');

/** A key's place. `0` stands for every item of an array. */
type Place = readonly (string | 0)[];

/** The value with only the keys that the parser's result has. Fails if that has a cycle, or is too deep. */
function pruned(value: unknown, read: unknown): unknown {
  const open: unknown[] = [];
  let isTooDeep = false;
  const prune = (one: unknown, result: unknown): unknown => {
    const text = textOfObject(one);
    if (text !== undefined) return text;
    const isList = isArray(one) && isArray(result);
    if (!isList && !(isMap(one) && isMap(result))) return one;
    isTooDeep ||= open.length > MAX_DEPTH || open.includes(result);
    if (isTooDeep) return FAILED;
    open.push(result);
    const fieldOf = fieldReader(typed(one));
    const copy = isList
      ? one.map((item, index) => prune(item, result[index]))
      : Object.fromEntries(
          Object.entries(typed<Fields>(result)).map(([key, inner]) => [key, prune(fieldOf(key), inner)]),
        );
    open.pop();
    return copy;
  };
  const copy = prune(value, read);
  return isTooDeep ? FAILED : copy;
}

function placesIn(wire: unknown, outer: Place, found: Map<string, Place>): Map<string, Place> {
  if (isArray(wire)) for (const item of wire) placesIn(item, [...outer, 0], found);
  else if (isPlainObject(wire))
    for (const [key, inner] of Object.entries(wire)) {
      if (found.size > MAX_KEYS_TRIED) break;
      placesIn(inner, [...outer, key], found.set(JSON.stringify([...outer, key]), [...outer, key]));
    }
  return found;
}

/** A copy with the probe at this place or, without one, under a new key in every object. */
function probed(wire: unknown, place?: Place): unknown {
  if (place?.length === 0) return PROBE;
  if (isArray(wire)) return wire.map((item) => probed(item, place?.slice(1)));
  if (!isPlainObject(wire)) return wire;
  const entries = Object.entries(wire).map(([key, inner]): [string, unknown] => [
    key,
    place === undefined || place[0] === key ? probed(inner, place?.slice(1)) : inner,
  ]);
  return Object.fromEntries(place === undefined ? [...entries, [' probe', PROBE]] : entries);
}

function attempt(step: () => unknown): unknown {
  try {
    return step();
  } catch {
    // A user's function need not expect the probe, or a value that is meant for another branch of a union.
    return FAILED;
  }
}

const readAlone = (run: Run, value: unknown): unknown =>
  attempt(() => run(value, new Context(PLAIN_MODE, false)));

/** Fails at the first key that the parser may only be passing on. */
function withKnownKeys(wire: unknown, read: unknown, run: Run, context: Context): unknown {
  const places = [...placesIn(wire, [], new Map()).values()];
  if (places.length === 0) return wire;
  const tried = (place?: Place): unknown => readAlone(run, probed(wire, place));
  const withNewKey = tried();
  const dropsOthers = withNewKey !== FAILED && covers(read, withNewKey) && hasKeysOf(wire, read);
  if (dropsOthers) return wire;
  if (places.length > MAX_KEYS_TRIED) return failKeeping(undefined, context, TOO_MANY_KEYS);
  const unchecked = places.find((place) => tried(place) !== FAILED);
  return unchecked ? context.failWith(under(unchecked, leaf(MAY_BE_UNDECLARED, undefined), 'unknown')) : wire;
}

function without(wire: unknown, [step, ...rest]: Place): unknown {
  if (isArray(wire)) return wire.map((item) => without(item, rest));
  if (!isPlainObject(wire)) return wire;
  const entries = Object.entries(wire).flatMap(([key, inner]) =>
    key !== step ? [[key, inner] as const] : rest.length === 0 ? [] : [[key, without(inner, rest)] as const],
  );
  return Object.fromEntries(entries);
}

/** Drops each key whose value makes no difference to the result. After a conversion, the result's keys do not tell which those are. */
function withoutUnread(value: unknown, read: unknown, run: Run): unknown {
  const places = [...placesIn(value, [], new Map()).values()];
  if (places.length > MAX_KEYS_TRIED) return value;
  const isUnread = (place: Place): boolean =>
    isSame(readAlone(run, probed(value, place)), read) && isSame(readAlone(run, without(value, place)), read);
  return places.filter(isUnread).reduce(without, value);
}

/** The keys of a value that a parser's result depends on. */
function declaredIn(value: unknown, read: unknown, { run, foreign }: Scalar): unknown {
  const byResult = pruned(value, read);
  if (foreign === 'twoWay' || byResult === FAILED || isSame(byResult, read)) return byResult;
  const whole = isSame(readAlone(run, byResult), read) ? byResult : pruned(value, jsonOf(value));
  return whole === FAILED ? whole : withoutUnread(whole, read, run);
}

/** Whether every object in the wire was pruned by one in the result. */
function hasKeysOf(wire: unknown, read: unknown): boolean {
  if (isArray(wire))
    return wire.every((item, index) => hasKeysOf(item, isArray(read) ? read[index] : undefined));
  return (
    !isPlainObject(wire) || (isMap(read) && Object.keys(wire).every((key) => hasKeysOf(wire[key], read[key])))
  );
}

export function foreignWriter(scalar: Scalar): Run {
  const { run, spell, foreign } = scalar;
  return (value, context, name) => {
    if (foreign === 'oneWay') WRITING.of(context).isOneWay = true;
    const spelled = spell ? attempt(() => spell(value)) : value;
    const sent = spelled === FAILED ? value : spelled;
    const read = run(sent, context, name);
    if (read === FAILED) return failSendingAsItIs(sent, context);
    const declared = declaredIn(sent, read, scalar);
    const wire = declared === FAILED ? failAsTooDeep(context) : plainWire(declared, context);
    if (wire === FAILED) return wire;
    const back = run(wire, context, name);
    const isSame =
      back !== FAILED &&
      isAlike(read, back) &&
      covers(back, read) &&
      (foreign === 'oneWay' || isAlike(value, back));
    if (isSame) return withKnownKeys(wire, back, run, context);
    return failKeeping(
      isDate(value) || typeof value !== 'object' ? wire : undefined,
      context,
      READS_BACK_OTHERWISE,
      value,
    );
  };
}
