import { isSame } from '../../core/values/same.js';
import { fieldsIn, isMap, ownValue, putOwn, type Fields } from '../../core/values/values.js';
import { FormPairs } from '../../form/pairs.js';
import type { Body } from '../body/body.js';
import { changedKeys, type Edits } from './edits.js';
import { snapshotOf } from './snapshot.js';
import type { HeldQuery, RequestSource } from './source.js';

// A guard puts its values in place of the client's. Later calls read what the guard read, with only those edits on top that the application has made since.

/** `original` with the changes that lead from `written` to `now`. */
function rebased(original: unknown, written: unknown, now: unknown): unknown {
  if (isSame(written, now)) return original;
  if (!isMap(original) || !isMap(written) || !isMap(now)) return now;
  const result = { ...original };
  for (const key of changedKeys(written, now)) {
    const value = ownValue(now, key);
    putOwn(
      result,
      key,
      value === undefined ? value : rebased(ownValue(original, key), ownValue(written, key), value),
    );
  }
  return result;
}

function editsSince(written: unknown, current: unknown): Edits {
  const now = fieldsIn(current);
  return { now, changed: changedKeys(fieldsIn(written), now) };
}

/** The query as it was before the first guard wrote, and what the application has done to it since. */
export interface QueryView {
  readonly held: HeldQuery | undefined;
  readonly edits: readonly Edits[];
}

/** What guards have read of one request, and what they have written in its place. */
export class Replaced {
  private path:
    | { readonly original: object | undefined; readonly object: unknown; readonly written: unknown }
    | undefined;
  private query: { readonly view: QueryView; readonly written: unknown } | undefined;
  private body: { readonly original: Body; readonly written: unknown } | undefined;

  pathOf(request: RequestSource): object | undefined {
    const { path } = this;
    const current = request.pathParams();
    // A router makes a new object for each route.
    return path === undefined || path.object !== current
      ? current
      : fieldsIn(rebased(path.original, path.written, current));
  }

  queryOf(request: RequestSource): QueryView | undefined {
    if (this.query === undefined) return undefined;
    const { view, written } = this.query;
    return { held: view.held, edits: [...view.edits, editsSince(written, request.current?.('query'))] };
  }

  bodyOf(request: RequestSource): Body | undefined {
    if (this.body === undefined) return undefined;
    const { original, written } = this.body;
    const now = request.current?.('body');
    if (!original.form || !isMap(now) || !isMap(written))
      return { ...original, params: rebased(original.params, written, now) };
    const { params, edits = [] } = original;
    const since = editsSince(written, now);
    if (since.changed.length === 0) return original;
    // As pairs, so that an edit overrules each spelling of its key.
    const pairs = params instanceof FormPairs ? params : new FormPairs(Object.entries(fieldsIn(params)));
    return { ...original, params: pairs, edits: [...edits, since] };
  }

  /** To be called just before a guard writes its values. */
  remember(request: RequestSource, { path, query, body }: Fields, read: Body | undefined): void {
    if (path !== undefined)
      this.path = { original: this.pathOf(request), object: path, written: snapshotOf(path) };
    if (query !== undefined) {
      const held = request.heldQuery();
      const pinned = held && {
        value: held.value,
        firstUrl: held.firstUrl ?? request.url,
        isReplaced: held.isReplaced === true,
        parse: held.parse.bind(held),
      };
      this.query = { view: this.queryOf(request) ?? { held: pinned, edits: [] }, written: snapshotOf(query) };
    }
    if (read !== undefined)
      this.body = { original: { ...read, handed: undefined }, written: snapshotOf(body) };
  }
}
