import { MINUTE, offsetOf } from './calendar.js';

import { offsetsOf } from './zone-offsets.js';

// RFC 9557, in lower case: at most one zone, by name or offset, and then tags such as [u-ca=gregory].
const SUFFIX =
  /^(?:\[(?<critical>!?)(?<zone>[a-z._][\w.+/-]*|[+ -]\d\d:\d\d)\])?(?<tags>(?:\[!?[a-z_][\w-]*=[a-z\d]+(?:-[a-z\d]+)*\])*)$/;
const UNKNOWN_CRITICAL_TAG = /\[!(?!u-ca=(?:iso8601|gregory)\])/;

/** `offset` is `undefined` for Z, which says nothing of the local time. */
function fitsZone(zone: string, instant: number, offset: number | undefined): boolean {
  const ofZone = /^[+ -]/.test(zone)
    ? offsetOf(zone.startsWith('-'), Number(zone.slice(1, 3)), Number(zone.slice(4)))
    : (offsetsOf(zone)?.(instant) ?? NaN);
  // Old zones have seconds in their offsets, which RFC 3339 rounds away.
  return Math.abs(ofZone - (offset ?? ofZone)) < MINUTE;
}

/**
 * What is wrong with the suffix of a date-time, if anything. The offset names the instant, so only
 * what is marked as critical with `!` has to be understood and to agree with it.
 */
export function faultOfSuffix(
  suffix: string,
  instant: number,
  offset: number | undefined,
): 'spelling' | 'suffix' | undefined {
  const groups = SUFFIX.exec(suffix)?.groups;
  if (groups === undefined) return 'spelling';
  const { critical, zone = '', tags = '' } = groups;
  return UNKNOWN_CRITICAL_TAG.test(tags) || (critical && !fitsZone(zone, instant, offset))
    ? 'suffix'
    : undefined;
}
