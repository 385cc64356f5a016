import { CallState } from '../core/call/call-state.js';
import { FAILED, type Run } from '../core/call/context.js';
import type { Node } from '../core/parser/node.js';
import { getOrCreate } from '../core/values/get-or-create.js';
import { enterLevel, leaveLevel } from '../engine/recursion.js';
import {
  adopted,
  failAsTooDeep,
  tried,
  WRITING,
  type Target,
  type WriterOf,
  type Written,
} from './writing.js';

/** What a parser has made of a value. `written` is missing while it is at work, which is how a cycle shows. */
interface Entry {
  readonly node: Node;
  readonly target: Target;
  written: Written | undefined;
}

const ENTRIES = new CallState(() => new Map<unknown, Entry[]>());

/** Remembers what it made of a value, since each branch of a union around it asks. */
export function lazyWriter(resolve: () => Node, writerOf: WriterOf): Run {
  return (value, context, name) => {
    const node = resolve();
    const { target } = WRITING.of(context);
    const entries = getOrCreate(ENTRIES.of(context), value, (): Entry[] => []);
    const known = entries.find((one) => one.node === node && one.target === target);
    if (known !== undefined) return known.written ? adopted(known.written, context) : failAsTooDeep(context);
    if (!enterLevel(node, value, context)) return FAILED;
    const entry: Entry = { node, target, written: undefined };
    entries.push(entry);
    entry.written = tried(writerOf(node), value, context, name);
    leaveLevel(node, context);
    return adopted(entry.written, context);
  };
}
