import { SeenTally } from '../survey/seen-tally.js';
import { countOf, type Kind, type Seen } from '../survey/seen.js';
import { block, commented, propertyName } from './source-text.js';

/** A field is required if it was in every one of at least so many requests. */
const EVIDENCE = 30;
/** A key is rare if it came fewer times than this, and in no more than this share of its objects. */
const FEW = 20;
const RARE_SHARE = 0.05;

/** What is known of the requests that a place was seen in. */
export interface Traffic {
  readonly samples: number;
  /** All of them were forms, in which one value is an array of one. */
  readonly isForm: boolean;
  readonly hasForms: boolean;
}

type Role = 'root' | 'field' | 'item';

const isRare = (count: number, objects: number): boolean => count < FEW && count <= RARE_SHARE * objects;

function sumOfSeen(all: readonly (Seen | undefined)[]): Seen {
  const tally = new SeenTally();
  for (const seen of all) if (seen !== undefined) tally.add(seen);
  return tally.toJSON();
}

/** For text, the first of these that reads all of its kinds. Otherwise it stays a string. */
const TEXT_PARSERS: readonly (readonly [source: string, ...kinds: Kind[]])[] = [
  ['P.integer', 'integerText'],
  ['P.float', 'integerText', 'floatText'],
  ['P.boolean', 'booleanText'],
  ['P.date', 'date'],
  ['P.datetime', 'date', 'datetime'],
  ['P.uuid', 'uuid'],
  ['P.email', 'email'],
  ['P.url', 'url'],
];
const TEXT_KINDS: readonly Kind[] = ['string', ...new Set(TEXT_PARSERS.flatMap(([, ...kinds]) => kinds))];

/** In the order in which an `or` must try them, so that none converts what is meant for a later one. */
function scalarSources({ kinds }: Seen, isItem: boolean): string[] {
  const texts = TEXT_KINDS.filter((kind) => kinds[kind]);
  const [narrow = 'P.string'] =
    TEXT_PARSERS.find(([, ...read]) => texts.every((kind) => read.includes(kind))) ?? [];
  const hasOnlyBlanks = Object.keys(kinds).every((kind) => kind === 'blank');
  // A field's blank counts as absent, but an item's must be read.
  const needsBlank = kinds.blank !== undefined && ((isItem && !kinds.file) || hasOnlyBlanks);
  const text = needsBlank ? 'P.string' : texts.length > 0 && narrow;
  const number =
    (kinds.float ?? text === 'P.float') ? 'P.float' : (kinds.integer ?? text === 'P.integer') && 'P.integer';
  const others = [number, (kinds.boolean ?? text === 'P.boolean') && 'P.boolean', kinds.file && 'P.file'];
  const isConverted = text === 'P.integer' || text === 'P.float' || text === 'P.boolean';
  return [!isConverted && text, ...others].filter((source) => typeof source === 'string');
}

/** The lines of a shape, or `undefined` if its keys are data. */
export function fieldLines(seen: Seen, traffic: Traffic): string[] | undefined {
  const { kinds, keys = [], others } = seen;
  const objects = kinds.object ?? 0;
  if (others !== undefined && (keys.length === 0 || !isRare(others.objects, objects))) return undefined;
  const lines = keys.flatMap(({ key, seen: inner }) => {
    if (key === '__proto__' || key === '~standard') return [];
    const count = countOf(inner);
    const source = parserSource(inner, traffic, 'field');
    const isAlwaysThere = count >= objects && (inner.kinds.blank === undefined || source === 'P.string');
    const isRequired = isAlwaysThere && Math.min(objects, traffic.samples) >= EVIDENCE;
    const line = `${propertyName(key)}: ${source}${isRequired ? '.required()' : ''},`;
    return isRare(count, objects) ? commented(`${line} // only in ${count} of ${objects}`) : line;
  });
  return others === undefined
    ? lines
    : [...lines, `// ${others.objects} of ${objects} also had keys that look like data`];
}

function objectSource(seen: Seen, traffic: Traffic, role: Role): string {
  const lines = fieldLines(seen, traffic);
  if (lines !== undefined) return `P.map(${block(lines)})`;
  const values = sumOfSeen([seen.others?.seen, ...(seen.keys ?? []).map((entry) => entry.seen)]);
  // A form's key would be split at its dots if a structure could take the next step, which the survey has not done.
  const maySplit = role === 'root' && traffic.hasForms && values.kinds.object !== undefined;
  return `P.record(${maySplit ? 'P.anything' : parserSource(values, traffic, 'field')})`;
}

/** The source of the narrowest ordinary parser that reads all that was seen, and changes no meaning. */
export function parserSource(seen: Seen, traffic: Traffic, role: Role): string {
  const isItem = role === 'item';
  const { array, object, other, null: nulls, ...scalars } = seen.kinds;
  if (other !== undefined) return 'P.anything';
  const takesScalars = traffic.isForm && array !== undefined;
  const items = takesScalars ? sumOfSeen([seen.items, { kinds: scalars }]) : seen.items;
  const isOnlyScalars = array === undefined && object === undefined && nulls === undefined;
  const hasScalars =
    !takesScalars && Object.keys(scalars).some((kind) => kind !== 'blank' || isOnlyScalars || isItem);
  const branches = [
    ...(hasScalars ? scalarSources({ kinds: scalars }, isItem) : []),
    // Before the array, which would take an object whose keys are numbers.
    ...(object === undefined ? [] : [objectSource(seen, traffic, role)]),
    ...(array === undefined
      ? []
      : [`P.array(${items === undefined ? 'P.anything' : parserSource(items, traffic, 'item')})`]),
  ];
  // Of a value that was always null, nothing is known.
  if (branches.length === 0) return 'P.anything';
  const source = branches.length === 1 ? branches.join('') : `P.or(${branches.join(', ')})`;
  const hasEmptyFileItem = isItem && scalars.file !== undefined && scalars.blank !== undefined;
  return nulls === undefined && !hasEmptyFileItem ? source : `${source}.nullable()`;
}
