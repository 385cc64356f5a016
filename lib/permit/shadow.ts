import { type Context, FAILED } from '../core/call/context.js';
import type { PendingIssue } from '../core/issues/pending-issue.js';
import { pendingOfThrown } from '../core/issues/thrown.js';
import type { Node } from '../core/parser/node.js';
import { keepingSecrets } from '../core/secrets/secrecy.js';
import { holdsShadow, nextShapeOf } from '../engine/shadow.js';
import type { Settings } from '../policy/settings.js';
import { pendingAfter, run } from './call.js';

/**
 * What the next shape would refuse, or nothing if this one has no shadow. `begin` gives the context for
 * it, unless there is nothing to read.
 */
export function tryNextShape(
  node: Node,
  settings: Settings,
  begin: (next: Node, settings: Settings) => Context | undefined,
  path?: readonly string[],
): PendingIssue[] {
  if (!holdsShadow(node)) return [];
  try {
    const next = nextShapeOf(node);
    const unknown = settings.unknown === 'warn' ? 'strip' : settings.unknown;
    const context = begin(next, { ...settings, unknown, lenient: false, notesUndeclared: false });
    if (context === undefined || run(next, context) !== FAILED) return [];
    context.failure = keepingSecrets(context.failure, [node]);
    return pendingAfter(FAILED, next, context, path);
  } catch (error) {
    return pendingOfThrown(error);
  }
}
