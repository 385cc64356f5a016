import { locationText } from '../core/issues/issue.js';
import type { PendingIssue } from '../core/issues/pending-issue.js';
import { printable } from '../core/text/text.js';
import { shielded } from './observers.js';
import type { ViolationIssue } from './options.js';
import { preview } from './preview.js';
import { MAX_NAME_LENGTH, pathPatternOf, shownCaller } from './safe-to-show.js';
import type { Settings } from './settings.js';
import { admit } from './throttle.js';

const MAX_LINE = 2000;
// Room for the two counts at the end of a line.
const RESERVED = 80;
const MAX_MESSAGE = 300;

function entryOf({ issue }: PendingIssue<ViolationIssue>, whole: string): string {
  const path = printable(locationText(issue), MAX_NAME_LENGTH) || whole;
  // Something was sent, but it could not be read.
  const isUnread =
    (issue.kind === 'limit' || issue.kind === 'malformed') && issue.received === preview(undefined);
  return `${path} ${printable(issue.message, MAX_MESSAGE)}${isUnread ? '' : ` (received ${issue.received})`}`;
}

/** Writes the one line of a call, leaving out what has been logged often in the last minute. */
export function logIssues(
  shown: readonly PendingIssue<ViolationIssue>[],
  settings: Settings,
  whole = '(params)',
  isShadow = false,
): void {
  const { label, logger } = settings;
  const name = `${label === undefined ? '' : ` [${printable(label, MAX_NAME_LENGTH)}]`}${isShadow ? ' shadow' : ''}`;
  const caller = shownCaller(settings);
  const start = `stronger-params${name}${caller === undefined ? '' : ` from ${JSON.stringify(caller)}`}:`;
  const now = Date.now();
  const admitted = new Map<string, number | undefined>();
  const entries: string[] = [];
  let { length } = start;
  let unshown = 0;
  for (const one of shown) {
    const topic = JSON.stringify([name, pathPatternOf(one), one.issue.code]);
    if (admitted.has(topic) && admitted.get(topic) === undefined) continue;
    const entry = unshown === 0 ? entryOf(one, whole) : undefined;
    // What finds no room uses up none of its topic's lines.
    if (entry === undefined || length + entry.length > MAX_LINE - RESERVED) {
      unshown++;
      continue;
    }
    if (!admitted.has(topic)) admitted.set(topic, admit(topic, logger, now));
    if (admitted.get(topic) === undefined) continue;
    entries.push(entry);
    length += entry.length + '; '.length;
  }
  if (entries.length === 0) return;

  let line = `${start} ${entries.join('; ')}`;
  if (unshown > 0) line += ` (and ${unshown} more)`;
  const heldBack = [...admitted.values()].reduce<number>((sum, held) => sum + (held ?? 0), 0);
  if (heldBack > 0) line += ` (${heldBack} similar held back)`;
  shielded(() => logger.warn(line));
}
