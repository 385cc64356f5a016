import { Context } from '../../core/call/context.js';
import { amended } from '../../core/issues/issue.js';
import type { PendingIssue } from '../../core/issues/pending-issue.js';
import type { Node } from '../../core/parser/node.js';
import { declaredKeys } from '../../core/parser/readers.js';
import { isSame } from '../../core/values/same.js';
import { isArray, isBlob, isMap, isObject, ownValue } from '../../core/values/values.js';
import { JSON_PARTS } from '../../form/json-parts.js';
import { FormPairs } from '../../form/pairs.js';
import { begin, pendingAfter, run } from '../../permit/call.js';
import type { Settings } from '../../policy/settings.js';
import { fieldsIn, namesIn, spelledAsDeclared } from '../request/edits.js';

// A guard judges its own reading of a query, form or cookie, and in the mode 'check' the handler gets the
// framework's. Parsers differ on odd spellings, such as `[role]=admin`, so that one must pass the shape too.

const AS_READ = ', as the application reads it';

/** The fields that a framework's parser has made of a part. */
export interface Handed {
  readonly value: unknown;
  /** It keeps some values elsewhere, as it does uploads and signed cookies. */
  readonly isPartial?: boolean;
}

const holdsFile = (value: unknown): boolean =>
  isBlob(value) || ((isArray(value) || isMap(value)) && Object.values(value).some(holdsFile));

function begunOn({ value, isPartial }: Handed, node: Node, first: Context, settings: Settings): Context {
  const declared = declaredKeys(node);
  const [handed, own] = [fieldsIn(value), fieldsIn(first.params)];
  // A key such as `f[owner]` that the framework leaves flat holds what the first reading has found under `f`.
  const nameOf = (key: string): string => namesIn(key)[0] ?? '';
  const isFlat = (key: string): boolean =>
    !Object.hasOwn(own, key) && !declared.has(key) && isObject(ownValue(own, nameOf(key)));
  const keys = Object.keys(handed);
  const pairs = keys.flatMap((key) => (isFlat(key) ? [] : spelledAsDeclared(key, handed[key], declared)));
  // The first reading has dealt with undeclared keys.
  const mode = { ...settings, unknown: 'strip', notesUndeclared: false } as const;
  const second = begin(new FormPairs(pairs), node, mode, true);
  if (!isMap(second.params)) return second;
  const flat = new Set(keys.filter(isFlat).map(nameOf));
  const elsewhere = Object.entries(own).filter(([key]) => isPartial === true || flat.has(key));
  const files = elsewhere.filter(([, inner]) => holdsFile(inner));
  return new Context(
    mode,
    true,
    Object.fromEntries([...elsewhere, ...Object.entries(second.params), ...files]),
  );
}

/** What is wrong with the handed fields, given that those of the `first` reading have passed. */
export function issuesOfHanded(
  handed: Handed,
  node: Node,
  first: Context,
  settings: Settings,
): PendingIssue[] {
  if (isSame(handed.value, first.params)) return [];
  const context = begunOn(handed, node, first, settings);
  if (JSON_PARTS.ifStarted(first) !== undefined) JSON_PARTS.of(context);
  if (isSame(context.params, first.params)) return [];
  return pendingAfter(run(node, context), node, context)
    .filter(({ issue }) => issue.kind !== 'unrecognized' || issue.path.length > 1)
    .map((one) => ({ ...one, issue: amended(one.issue, { message: one.issue.message + AS_READ }) }));
}
