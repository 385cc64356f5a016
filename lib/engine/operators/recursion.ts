import { CallState } from '../../core/call-state.js';
import type { Run } from '../../core/context.js';

/** Where a call is among its `P.lazy` parsers. */
interface Recursion {
  /** How many of them are running. */
  depth: number;
  /** Those that are running on a scalar, with that scalar. */
  readonly onScalars: { readonly run: Run; readonly value: unknown }[];
}

export const RECURSION = new CallState((): Recursion => ({ depth: 0, onScalars: [] }));
