import type { Kind, Seen } from '../survey/seen.js';

/** Fewer values may be URLs or dates by chance, and a format would then refuse all later ones. */
const FORMAT_EVIDENCE = 10;

type TextParser = readonly [source: string, ...kinds: Kind[]];

/** Text gets the first of these that reads all of its kinds. Otherwise it stays a string. */
const TYPES: readonly TextParser[] = [
  ['P.integer', 'integerText'],
  ['P.float', 'integerText', 'floatText'],
  ['P.boolean', 'booleanText'],
];
const FORMATS: readonly TextParser[] = [
  ['P.date', 'date'],
  ['P.datetime', 'date', 'datetime'],
  ['P.uuid', 'uuid'],
  ['P.email', 'email'],
  ['P.url', 'url'],
];
export const isFormat = (kind: Kind): boolean => FORMATS.some(([, ...kinds]) => kinds.includes(kind));
export const TEXT_KINDS: readonly Kind[] = [
  'string',
  ...new Set([...TYPES, ...FORMATS].flatMap(([, ...kinds]) => kinds)),
];

function textSource(kinds: Seen['kinds'], samples: number): string | false {
  const texts = TEXT_KINDS.filter((kind) => kinds[kind]);
  const count = texts.reduce((sum, kind) => sum + (kinds[kind] ?? 0), 0);
  const parsers = Math.min(count, samples) >= FORMAT_EVIDENCE ? [...TYPES, ...FORMATS] : TYPES;
  const [source = 'P.string'] =
    parsers.find(([, ...read]) => texts.every((kind) => read.includes(kind))) ?? [];
  return count > 0 && source;
}

/** The parsers for scalars of these kinds, in the order in which an `or` must try them, so that none converts what is meant for a later one. */
export function scalarSources(kinds: Seen['kinds'], isItem: boolean, samples: number): string[] {
  const hasOnlyBlanks = Object.keys(kinds).every((kind) => kind === 'blank');
  // A field's blank counts as absent, but an item's must be read.
  const needsBlank = kinds.blank !== undefined && ((isItem && !kinds.file) || hasOnlyBlanks);
  const text = needsBlank ? 'P.string' : textSource(kinds, samples);
  const number =
    (kinds.float ?? text === 'P.float') ? 'P.float' : (kinds.integer ?? text === 'P.integer') && 'P.integer';
  const others = [number, (kinds.boolean ?? text === 'P.boolean') && 'P.boolean', kinds.file && 'P.file'];
  const isConverted = text === 'P.integer' || text === 'P.float' || text === 'P.boolean';
  return [!isConverted && text, ...others].filter((source) => typeof source === 'string');
}
