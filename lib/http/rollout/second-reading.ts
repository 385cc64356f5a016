import { Context } from '../../core/call/context.js';
import { amended } from '../../core/issues/issue.js';
import type { PendingIssue } from '../../core/issues/pending-issue.js';
import type { Node } from '../../core/parser/node.js';
import { declaredKeys } from '../../core/parser/readers.js';
import { isSame } from '../../core/values/same.js';
import {
  fieldsIn,
  isArray,
  isBlob,
  isMap,
  isObject,
  ownValue,
  type Fields,
} from '../../core/values/values.js';
import { JSON_PARTS } from '../../form/json-parts.js';
import { FormPairs } from '../../form/pairs.js';
import { begin, pendingAfter, run } from '../../permit/call.js';
import type { Settings } from '../../policy/settings.js';
import { isEmpty, type Body } from '../body/body.js';
import { isUnderDeclaredKey } from '../request/permit-request.js';
import { namesIn, spelledAsDeclared } from '../request/edits.js';
import type { Part } from '../request/parts.js';
import type { RequestSource } from '../request/source.js';
import type { Exchange } from './exchange.js';

// A guard judges its own reading of a query, form or cookie, and in the mode 'check' the handler gets the
// framework's. Parsers differ on odd spellings, such as `[role]=admin`, so that one must pass the shape too.

const AS_READ = ', as the application reads it';

/** A guard's own reading of one part. */
export interface FirstReading {
  readonly part: Part;
  readonly node: Node;
  readonly context: Context;
  readonly settings: Settings;
  readonly faults: readonly PendingIssue[];
  readonly body: Body | undefined;
}

/** Middleware keeps uploads and signed cookies apart from the other fields. */
const isHandedInPart = ({ part, body }: FirstReading): boolean =>
  part === 'cookies' || body?.isMultipart === true;

const holdsFile = (value: unknown): boolean =>
  isBlob(value) || ((isArray(value) || isMap(value)) && Object.values(value).some(holdsFile));

function begunOn(handed: Fields, first: FirstReading): Context {
  const declared = declaredKeys(first.node);
  const own = fieldsIn(first.context.params);
  // A key such as `f[owner]` that the framework leaves flat holds what the first reading has found under `f`.
  const nameOf = (key: string): string => namesIn(key)[0] ?? '';
  const isFlat = (key: string): boolean =>
    !Object.hasOwn(own, key) && !declared.has(key) && isObject(ownValue(own, nameOf(key)));
  const keys = Object.keys(handed);
  const pairs = keys.flatMap((key) => (isFlat(key) ? [] : spelledAsDeclared(key, handed[key], declared)));
  // The first reading has dealt with undeclared keys.
  const mode = { ...first.settings, unknown: 'strip', notesUndeclared: false } as const;
  const second = begin(new FormPairs(pairs), first.node, mode, true);
  if (!isMap(second.params)) return second;
  const flat = new Set(keys.filter(isFlat).map(nameOf));
  const elsewhere = Object.entries(own).filter(([key]) => isHandedInPart(first) || flat.has(key));
  const files = elsewhere.filter(([, inner]) => holdsFile(inner));
  return new Context(
    mode,
    true,
    Object.fromEntries([...elsewhere, ...Object.entries(second.params), ...files]),
  );
}

/** The context for the fields that a framework's parser has made, unless they are those of the first reading. */
export function contextOfHanded(handed: unknown, first: FirstReading): Context | undefined {
  const { params } = first.context;
  if (isSame(handed, params)) return undefined;
  const context = begunOn(fieldsIn(handed), first);
  if (first.body?.isMultipart) JSON_PARTS.of(context);
  return isSame(context.params, params) ? undefined : context;
}

/** What is wrong with those fields, beyond what the first reading has found. */
export function issuesOfHanded(handed: unknown, first: FirstReading): PendingIssue[] {
  const { node, faults } = first;
  const context = contextOfHanded(handed, first);
  if (context === undefined) return [];
  const isNews = (one: PendingIssue): boolean =>
    isUnderDeclaredKey(one) && !faults.some(({ issue }) => issue.path[0] === one.issue.path[0]);
  return pendingAfter(run(node, context), node, context)
    .filter(isNews)
    .map((one) => ({ ...one, issue: amended(one.issue, { message: one.issue.message + AS_READ }) }));
}

/** Has `judge` called with what a parser behind the guard makes of a form or of the cookies, until it gives `true`. */
export function whenHanded(
  first: FirstReading,
  request: RequestSource,
  exchange: Exchange,
  judge: (handed: Fields) => boolean,
): void {
  const isBody = first.body?.params instanceof FormPairs;
  let isDone = false;
  const look = (): void => {
    if (isDone) return;
    const handed = isBody ? request.current?.('body') : request.handedCookies?.();
    if (!isMap(handed) || (isHandedInPart(first) && isEmpty(handed))) return;
    // A refusal sets the part again, and so may the application. cookie-parser sets the cookies in several steps.
    isDone = true;
    isDone = judge(handed) || isBody;
  };
  if (isBody) exchange.whenParsed?.(look, 'fields');
  else if (first.part === 'cookies' && request.header('cookie')) exchange.whenCookiesParsed?.(look);
}
