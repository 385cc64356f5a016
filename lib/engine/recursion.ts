import { CallState } from '../core/call/call-state.js';
import type { Context } from '../core/call/context.js';
import { pastLimit } from '../core/issues/issue-template.js';
import type { Definition } from '../core/parser/definition.js';
import type { Node } from '../core/parser/node.js';
import { partsOf } from '../core/parser/readers.js';
import { getOrCreate } from '../core/values/get-or-create.js';
import { isObject } from '../core/values/values.js';
import { isOneValue } from '../form/uploads.js';

// The limits on parsers that contain themselves. Both are counted and not felt for, so that a verdict does
// not depend on how far V8 has optimised a parser.

export const MAX_DEPTH = 256;
const TOO_DEEP = pastLimit(MAX_DEPTH, `is nested more than ${MAX_DEPTH} levels deep`);

// Node has 984 kB. The rest is left to the caller and to callbacks.
const MAX_STACK_BYTES = 860_000;

/** What a parser's own frames take at most, to read or to write, as measured under `node --jitless`. */
function frameBytesOf(definition: Definition): number {
  const { kind } = definition;
  if (kind === 'map') return definition.rests.length > 0 ? 1650 : definition.isForm ? 1150 : 850;
  if (kind === 'array') return 850;
  if (kind === 'record' || kind === 'tuple' || kind === 'json') return 1000;
  if (kind === 'nullable' || kind === 'optional') return 130;
  if (kind === 'or' || kind === 'join' || kind === 'transform') return 750;
  return kind === 'refine' || kind === 'checked' ? 480 : 380;
}

const stackBytes = new WeakMap<Definition, number>();

/** The most stack that a parser takes on its way to a `P.lazy`, or 0 if it has none inside. */
function stackBytesOf({ definition, mayHaveMarks }: Node): number {
  if (!mayHaveMarks) return 0;
  if (definition.kind === 'lazy') return frameBytesOf(definition);
  return getOrCreate(stackBytes, definition, () => {
    const below = partsOf(definition).reduce((most, part) => Math.max(most, stackBytesOf(part)), 0);
    return below === 0 ? 0 : below + frameBytesOf(definition) + (definition.rewrap ? 500 : 0);
  });
}

/** How many `P.lazy` are running, and the stack that they have reserved. */
const RECURSION = new CallState(() => ({ depth: 0, bytes: 0 }));

/** Goes a level down to the target of a `P.lazy`, or fails at a limit. After `true`, `leaveLevel` must follow. */
export function enterLevel(target: Node, value: unknown, context: Context): boolean {
  const recursion = RECURSION.of(context);
  const { depth } = recursion;
  const bytes = recursion.bytes + stackBytesOf(target);
  // A scalar in the deepest object or array is no further level.
  if (depth > MAX_DEPTH || (depth === MAX_DEPTH && isObject(value) && !isOneValue(value)))
    context.failAtLimit(TOO_DEEP, value);
  else if (bytes > MAX_STACK_BYTES)
    context.failAtLimit(pastLimit(depth, `is nested more than ${depth} levels deep`), value);
  else {
    recursion.depth++;
    recursion.bytes = bytes;
    return true;
  }
  return false;
}

export function leaveLevel(target: Node, context: Context): void {
  const recursion = RECURSION.of(context);
  recursion.depth--;
  recursion.bytes -= stackBytesOf(target);
}

export const isInsideLazy = (context: Context): boolean => (RECURSION.ifStarted(context)?.depth ?? 0) > 0;
