import { typed } from '../../core/call/boundary.js';
import {
  isArray,
  isBlank,
  isBlob,
  isDate,
  isMap,
  isObject,
  isPlainObject,
  type Fields,
} from '../../core/values/values.js';
import { isIndex } from '../../form/place.js';
import { isSecretKey } from '../../policy/redaction.js';
import { detached } from '../names.js';
import { isDataKey, kindOfScalar } from './kinds.js';
import { SeenTally } from './seen-tally.js';
import type { Seen } from './seen.js';

const MAX_VALUES = 2000;
const MAX_DEPTH = 8;

/** Whether a parser could have made this of a request. A stream, a socket or a model is the application's, and an `Unreadable` is ours. */
export function isFromClient(value: unknown): boolean {
  if (!isObject(value)) return value !== undefined && typeof value !== 'function';
  return isArray(value) || isPlainObject(value) || isBlob(value) || isDate(value);
}

/** Notes the kinds and keys in one part of one request, and no more of a large one than its limits allow. */
class Look {
  private left = MAX_VALUES;

  constructor(private readonly form: boolean) {}

  at(value: unknown, tally: SeenTally, depth: number, isSecret: boolean): void {
    this.left--;
    if (!isArray(value) && !isMap(value)) {
      tally.note(kindOfScalar(value, this.form));
      // A file input with no file counts as absent, like any blank.
      if (this.form && isBlob(value) && isBlank(value)) tally.note('blank');
    } else if (depth >= MAX_DEPTH) tally.note('other');
    else {
      const keys = isArray(value) && !this.form ? undefined : Object.keys(value);
      const isList =
        isArray(value) || (this.form && depth > 0 && keys?.length !== 0 && keys?.every(isIndex) === true);
      tally.note(isList ? 'array' : 'object');
      if (isList)
        this.atItems(keys === undefined ? typed(value) : Object.values(value), tally, depth + 1, isSecret);
      else this.atFields(typed(value), keys ?? [], tally, depth + 1, isSecret);
    }
  }

  private atItems(items: readonly unknown[], tally: SeenTally, depth: number, isSecret: boolean): void {
    for (const item of items) {
      if (isFromClient(item)) this.at(item, tally.forItems(), depth, isSecret);
      if (this.left <= 0) return;
    }
  }

  private atFields(
    fields: Fields,
    keys: readonly string[],
    tally: SeenTally,
    depth: number,
    isSecret: boolean,
  ): void {
    let others: SeenTally | undefined;
    for (const key of keys) {
      // Keys get room beyond the limit, so that a long array does not hide the fields after it.
      if (this.left <= -MAX_VALUES) break;
      const value = fields[key];
      if (!isFromClient(value)) continue;
      const named = isDataKey(key, isSecret) ? undefined : tally.forKey(detached(key));
      this.at(
        value,
        named ?? (others ??= tally.forOthers(1)),
        depth,
        isSecret || (isObject(value) && isSecretKey(key, [])),
      );
    }
  }
}

export function lookAt(value: unknown, form: boolean): Seen {
  const tally = new SeenTally();
  new Look(form).at(value, tally, 0, false);
  return tally.held();
}

/** The router has named these keys, so each is kept, even the `0` of a wildcard. */
export function lookAtPath(params: object): Seen {
  const entries = Object.entries(params).filter(([, value]) => value !== undefined);
  return { kinds: { object: 1 }, keys: entries.map(([key, value]) => ({ key, seen: lookAt(value, true) })) };
}
