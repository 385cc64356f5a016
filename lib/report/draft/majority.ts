import { alternatives } from '../../core/text/text.js';
import { countOf, FEW, KINDS, type Kind, type Seen } from '../survey/seen.js';
import { isFormat, scalarSources, TEXT_KINDS } from './scalar-sources.js';

const RARE_SHARE = 0.05;
/** A kind of value is odd at this share however often it came, or a busy route would keep every mistake. */
const ODD_SHARE = 0.01;

type Kinds = Seen['kinds'];

/** What a value is in its request: the whole path, query or body, or something inside. */
export type Role = 'part' | 'field' | 'item';

/** What is known of the requests that a place was seen in. */
export interface Traffic {
  readonly samples: number;
  /** All of them were forms, in which one value is an array of one. */
  readonly isForm: boolean;
  readonly hasForms: boolean;
}

export const isRare = (count: number, total: number): boolean => count < FEW && count <= RARE_SHARE * total;

const only = (kinds: Kinds, wanted: readonly Kind[]): Kinds =>
  Object.fromEntries(wanted.flatMap((kind) => (kinds[kind] === undefined ? [] : [[kind, kinds[kind]]])));

const NO_SCALARS: readonly Kind[] = ['null', 'array', 'object', 'other'];

/** Whether the parser that is drafted for these kinds reads one more kind as it is. */
function reads(kept: Kinds, kind: Kind, isItem: boolean, { isForm, samples }: Traffic): boolean {
  if (kept[kind] !== undefined || kept.other !== undefined || (kind === 'blank' && !isItem)) return true;
  if (NO_SCALARS.includes(kind)) return false;
  if (isForm && kept.array !== undefined) return true;
  const sourceOf = (kinds: Kinds): string => scalarSources(kinds, isItem, samples).join();
  return sourceOf(kept) === sourceOf({ ...kept, [kind]: 1 });
}

/** The kinds that the parser for the great majority does not read. Kinds join that majority by their count. */
function oddKinds({ kinds }: Seen, role: Role, traffic: Traffic): Kind[] {
  const seen = KINDS.filter((kind) => kinds[kind]).sort((a, b) => (kinds[b] ?? 0) - (kinds[a] ?? 0));
  const sumOf = (some: readonly Kind[]): number => countOf({ kinds: only(kinds, some) });
  // A null or a blank says nothing of the type, so a field that is mostly empty follows its few values.
  const telling = seen.filter((kind) => kind !== 'null' && kind !== 'blank');
  // One request may bring many values, and only a few requests may be refused.
  const total = Math.min(sumOf(telling), traffic.samples);
  // A whole body that is text may have come under another type, which fields alone would answer with 415.
  const kept: Kind[] = telling.filter(
    (kind, index) => index === 0 || (role === 'part' && TEXT_KINDS.includes(kind)),
  );
  for (;;) {
    const odd = seen.filter((kind) => !reads(only(kinds, kept), kind, role === 'item', traffic));
    const isFew = isRare(sumOf(odd), total) || sumOf(odd) <= ODD_SHARE * total;
    // Other text beside a format is no mistake, however rare: most logins are email addresses.
    const next = isFew ? odd.find((kind) => TEXT_KINDS.includes(kind) && kept.some(isFormat)) : odd[0];
    if (next === undefined) return odd;
    kept.push(next);
  }
}

const WORDS: Partial<Record<Kind, string>> = {
  null: 'null',
  blank: 'blank',
  boolean: 'a boolean',
  integer: 'a number',
  float: 'a fraction',
  floatText: 'a fraction',
  file: 'a file',
  array: 'an array',
  object: 'an object',
  other: 'something else',
};

/** What the great majority of values were, and words for the others: `an array in 1 of 200`. */
export function majorityOf(seen: Seen, role: Role, traffic: Traffic): { usual: Seen; others?: string } {
  const odd = oddKinds(seen, role, traffic);
  if (odd.length === 0) return { usual: seen };
  const kinds = only(
    seen.kinds,
    KINDS.filter((kind) => !odd.includes(kind)),
  );
  const text = TEXT_KINDS.some((kind) => kinds[kind]) ? 'other text' : 'text';
  const words = alternatives([...new Set(odd.map((kind) => WORDS[kind] ?? text))]);
  const total = countOf(seen);
  return { usual: { ...seen, kinds }, others: `${words} in ${total - countOf({ kinds })} of ${total}` };
}
