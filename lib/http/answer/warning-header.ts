import { locationText, type Issue } from '../../core/issues/issue.js';

// Proxies refuse a response whose headers pass a few kilobytes in all.
const MAX_LENGTH = 1000;
const MAX_ENTRY_LENGTH = 250;
const RESERVED = '; and 1000 more'.length;

function entryOf(issue: Issue): string {
  const ascii = `${locationText(issue)} ${issue.message}`
    .slice(0, MAX_ENTRY_LENGTH + 1)
    .replace(/[^\x20-\x7e]/g, '?');
  return ascii.length > MAX_ENTRY_LENGTH ? `${ascii.slice(0, MAX_ENTRY_LENGTH - 3)}...` : ascii;
}

/** What was let through, as bounded printable ASCII. */
export function warningText(tolerated: readonly Issue[]): string {
  const entries = [...new Set(tolerated.map(entryOf))];
  let length = 0;
  const shown = entries.filter((entry) => (length += entry.length + 2) <= MAX_LENGTH - RESERVED);
  return [...shown, ...(shown.length < entries.length ? [`and ${entries.length - shown.length} more`] : [])]
    .join('; ')
    .trim();
}
