import type { IncomingMessage } from 'node:http';
import { getOrCreate } from '../../core/values/get-or-create.js';
import { notesOf } from './property-trap.js';

/** A route that a request has reached under some label. */
export interface Claim {
  readonly route: object;
  /** A function that we cannot look into has led to it, and may lead to others. */
  readonly isHidden: boolean;
}

const SHARED = 'shared';
const claimsByApp = new WeakMap<object, Map<string, Claim | typeof SHARED>>();
const LABELS = Symbol('labels');
const notes = (req: IncomingMessage): { [LABELS]?: string[] } => notesOf(req);

/** Whether requests have come to different routes under this pattern. Routes that one request passes in turn count as one. */
export function isShared(app: object, req: IncomingMessage, pattern: string, claim: Claim): boolean {
  const claims = getOrCreate(claimsByApp, app, () => new Map<string, Claim | typeof SHARED>());
  const label = `${req.method ?? ''} ${pattern}`;
  const first = getOrCreate(claims, label, () => claim);
  if (first === SHARED) return true;
  const passed = (notes(req)[LABELS] ??= []);
  if (passed.includes(label)) return false;
  passed.push(label);
  if (first.route === claim.route || !(first.isHidden || claim.isHidden)) return false;
  claims.set(label, SHARED);
  return true;
}
