import { typed } from '../../core/call/boundary.js';
import { getOrCreate } from '../../core/values/get-or-create.js';
import type { Endpoint } from './endpoint.js';

// A router answers HEAD with the first route for GET that it finds. So that route asks here whether an
// endpoint for HEAD has been mounted beside it since.

/** What the endpoints of one URL on an app know of each other. */
interface Place<Serve> {
  head?: Serve;
  hasGet?: true;
}

const places = new WeakMap<object, Map<string, Place<unknown>>>();

export function placeOf<Serve>(app: object, { url }: Pick<Endpoint, 'url'>): Place<Serve> {
  const byUrl = getOrCreate(places, app, () => new Map<string, Place<unknown>>());
  return typed(getOrCreate(byUrl, url, () => ({})));
}
