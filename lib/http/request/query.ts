import { typed } from '../../core/call/boundary.js';
import { Context } from '../../core/call/context.js';
import { general } from '../../core/issues/issue-template.js';
import { Unreadable } from '../../core/issues/unreadable.js';
import type { Node } from '../../core/parser/node.js';
import { declaredKeys } from '../../core/parser/readers.js';
import { isSame } from '../../core/values/same.js';
import { fieldsIn, ownValue, type Fields } from '../../core/values/values.js';
import type { Pair } from '../../form/keys.js';
import { MAX_PAIRS } from '../../form/limits.js';
import { FormPairs, hasPlainKeys } from '../../form/pairs.js';
import { parseUrlencoded, queryTextOf } from '../../form/urlencoded.js';
import { begin, withKeys, type Declared } from '../../permit/call.js';
import type { Settings } from '../../policy/settings.js';
import { changedKeys, namesIn, withAllEdits, type Edits } from './edits.js';
import type { History } from './history.js';
import type { HeldQuery, RequestSource } from './source.js';

// Where qs and node:querystring stop reading, without a word.
const FRAMEWORK_PAIRS = 1000;
const UNSEEN = general(
  'invalid',
  `came after the first ${FRAMEWORK_PAIRS} pairs of the query, which are all that the application reads`,
);
const TWO_SPELLINGS = general(
  'invalid',
  'was sent both with and without [], which the application reads as two keys',
);

/** The pairs that the framework's parser has dropped, as unreadable: the application could not delete them. */
function pairsBesideEdits(text: string, held: HeldQuery): readonly Pair[] {
  const { pairs } = parseUrlencoded(text);
  const start = text.split('&', FRAMEWORK_PAIRS).join('&');
  if (start === text || !isSame(held.parse(start), held.parse(text))) return pairs;
  const seen = parseUrlencoded(start).pairs.length;
  return pairs.map((pair, index) => (index < seen ? pair : [pair[0], new Unreadable(UNSEEN, undefined)]));
}

/** Setting `shop` to what the client sent leaves no trace, and then the client's `shop[]` must not be added to it. */
function withoutSecondSpellings(pairs: readonly Pair[], now: Fields): Pair[] {
  const isSecond = (key: string): boolean =>
    key.endsWith('[]') && Object.hasOwn(now, key) && Object.hasOwn(now, key.slice(0, -2));
  return pairs.map((pair) =>
    isSecond(pair[0]) ? [pair[0], new Unreadable(TWO_SPELLINGS, undefined)] : pair,
  );
}

/** The object before the application's edits. After a rewrite, it may have been made again from the new URL. */
function objectAtFirst(text: string, now: Fields, held: HeldQuery): Fields {
  const firstText = held.firstUrl === undefined ? text : queryTextOf(held.firstUrl);
  const first = fieldsIn(held.parse(firstText));
  if (firstText === text) return first;
  const rewritten = fieldsIn(held.parse(text));
  const isFromRewrite = (key: string): boolean =>
    Object.hasOwn(rewritten, key) && isSame(rewritten[key], ownValue(now, key));
  return changedKeys(first, rewritten).some(isFromRewrite) ? rewritten : first;
}

/** The client's pairs, and what the application has done to the framework's object of them. */
function pairsAndEdits(text: string, held: HeldQuery | undefined): [FormPairs, ...Edits[]] {
  if (held === undefined) return [parseUrlencoded(text)];
  const now = fieldsIn(held.value);
  const before = objectAtFirst(text, now, held);
  const changed = changedKeys(before, now);
  const isReplaced = held.isReplaced === true || Object.getPrototypeOf(before) !== Object.getPrototypeOf(now);
  if (changed.length === 0 && !isReplaced) return [parseUrlencoded(text)];
  return [new FormPairs(withoutSecondSpellings(pairsBesideEdits(text, held), now)), { now, changed }];
}

// A byte that is not ASCII, as it is or escaped, a stray percent sign, or a fragment.
const PARSERS_DIFFER = /[#\u0080-\uffff]|%(?![0-7][\da-f])/i;

// Brackets, and a key that has a dot or an escape.
const NESTS = /[[\]]|%5[bd]|(?:^|&)[^=&.%]*[.%]/i;

/** Whether qs, node:querystring and URLSearchParams all read this URL's query as we do. */
export function readsAlike(url: string): boolean {
  const text = queryTextOf(url);
  return text.length < FRAMEWORK_PAIRS && !PARSERS_DIFFER.test(url) && !NESTS.test(text);
}

// Each key takes a search of the URL.
const FEW_KEYS = 50;

function areOthersSent(fields: Fields, node: Node, url: string): boolean {
  const declared = declaredKeys(node);
  let searches = 0;
  for (const key in fields) {
    if (declared.has(key)) continue;
    if (++searches > FEW_KEYS || !(url.includes(`&${key}=`) || url.includes(`?${key}=`))) return false;
  }
  return true;
}

/** Whether the framework's object is all there is to know, edited or not, so that the URL need not be read again. */
function isEnough(
  { isFaithful, value }: HeldQuery,
  url: string,
  node: Node,
  { unknown, notesUndeclared }: Settings,
  declared: Declared | undefined,
): boolean {
  return (
    isFaithful === true &&
    unknown === 'strip' &&
    url.length <= MAX_PAIRS &&
    !PARSERS_DIFFER.test(url) &&
    hasPlainKeys(typed(value)) &&
    // A key that only the application has set, or that an earlier call has declared, is not undeclared.
    (!notesUndeclared || (declared === undefined && areOthersSent(fieldsIn(value), node, url)))
  );
}

/** The query of the URL as it is now, with whatever the application has set, replaced or deleted. */
export function beginQuery(
  request: RequestSource,
  history: History,
  node: Node,
  settings: Settings,
  declared: Declared | undefined,
): Context {
  const grouped = request.groupedQuery?.();
  if (grouped !== undefined) return begin(grouped, node, settings, true, declared);
  const { url } = request;
  const view = history.replaced?.queryOf(request);
  const held = view === undefined ? request.heldQuery() : view.held;
  if (held === undefined && view === undefined)
    return begin(parseUrlencoded(queryTextOf(url)), node, settings, true, declared);
  if (held !== undefined && isEnough(held, url, node, settings, declared))
    return new Context(settings, true, held.value);

  const [form, ...first] = pairsAndEdits(queryTextOf(url), held);
  const edits = [...first, ...(view?.edits ?? [])].filter(({ changed }) => changed.length > 0);
  if (edits.length === 0) return begin(form, node, settings, true, declared);
  // A key that only the application has set is not the client's fault, if it is undeclared.
  const sent = new Set(form.pairs.map(([key]) => namesIn(key)[0]));
  const added = edits.flatMap(({ changed }) => changed).filter((key) => !sent.has(namesIn(key)[0]));
  return begin(withAllEdits(form, edits, node), node, settings, true, withKeys(declared, added));
}
