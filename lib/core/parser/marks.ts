/** Bits that say how a parser's issues are to be treated. They pass from a parser's traits to its failures. */
export const Mark = {
  none: 0,
  /** From `sensitive()`: the value, and all inside it, is never shown. */
  sensitive: 1,
  /** From `enforce()`: the issue throws in log-only mode too. */
  enforced: 2,
  /** A log shows the value by its type and size only. */
  opaque: 4,
  /**
   * On a container with a sensitive parser inside. If `P.list(P.string.sensitive())` fails a length
   * check, the value of that issue is the list with all its secrets, so it must be hidden too.
   */
  holdsSensitive: 8,
  /**
   * On a container that cannot do without an enforced value. Given `'x'` in place of
   * `{ id: P.id.required().enforce() }`, the parser of `id` never runs, so the map's issue must throw.
   */
  needsEnforced: 16,
  /** From `shadow()`, and on all that has such a parser inside. */
  shadowed: 32,
} as const;
