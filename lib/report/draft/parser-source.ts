import { sumOfSeen } from '../survey/seen-tally.js';
import { countOf, FEW, type Seen } from '../survey/seen.js';
import { isRare, majorityOf, type Role, type Traffic } from './majority.js';
import { scalarSources } from './scalar-sources.js';
import { block, commented, propertyName } from './source-text.js';

/** A field is required if it was in every one of at least so many requests. */
const EVIDENCE = 30;

/** A place that gets a parser. */
interface Place {
  readonly role: Role;
  /** As a comment calls it: `tags`, or `tags/*` for what is inside. */
  readonly name: string;
  readonly traffic: Traffic;
  /** For the comment at the end of its field's line. */
  readonly notes: string[];
}

type Keys = NonNullable<Seen['keys']>;

const inside = (place: Place, role: Role): Place => ({ ...place, role, name: `${place.name}/*` });

const lineOf = ({ name, notes }: Place, source: string): string =>
  `${name}: ${source},${notes.length === 0 ? '' : ` // ${notes.join('; ')}`}`;

function fieldLines(keys: Keys, objects: number, traffic: Traffic): string[] {
  return keys.flatMap(({ key, seen }) => {
    if (key === '__proto__' || key === '~standard') return [];
    const count = countOf(seen);
    const notes = isRare(count, objects) ? [`only in ${count} of ${objects}`] : [];
    const place: Place = { role: 'field', name: propertyName(key), traffic, notes };
    const source = parserSource(seen, place);
    const isAlwaysThere = count >= objects && (seen.kinds.blank === undefined || source === 'P.string');
    const isRequired = isAlwaysThere && Math.min(objects, traffic.samples) >= EVIDENCE;
    const line = lineOf(place, isRequired ? `${source}.required()` : source);
    return isRare(count, objects) ? commented(line) : line;
  });
}

/** `isAlone` says that the parser stands by itself, so that a part's shape needs no `P.map`. */
function objectSource({ kinds, keys = [], others }: Seen, place: Place, isAlone: boolean): string {
  const { role, traffic } = place;
  const objects = kinds.object ?? 0;
  if (others === undefined || (keys.length > 0 && isRare(others.objects, objects))) {
    const note = others && `// ${others.objects} of ${objects} also had keys that look like data`;
    const shape = block([...fieldLines(keys, objects, traffic), ...(note === undefined ? [] : [note])]);
    return role === 'part' && isAlone ? shape : `P.map(${shape})`;
  }
  // Among keys that are data, a name is a field only if it keeps coming.
  const isField = ({ seen }: Keys[number]): boolean => countOf(seen) * 2 > objects || countOf(seen) >= FEW;
  const values = sumOfSeen([others.seen, ...keys.filter((key) => !isField(key)).map(({ seen }) => seen)]);
  // A form's key would be split at its dots if a structure could take the next step, which the survey has not done.
  const maySplit = role === 'part' && traffic.hasForms && values.kinds.object !== undefined;
  const value = maySplit ? 'P.anything' : parserSource(values, inside(place, 'field'));
  const lines = fieldLines(keys.filter(isField), objects, traffic);
  return lines.length === 0 ? `P.record(${value})` : `P.map(${block(lines)}).rest(${value})`;
}

/** The source of the narrowest ordinary parser that reads the great majority of what was seen, and changes no meaning. */
function parserSource(all: Seen, place: Place, hasOtherTypes = false): string {
  const { traffic } = place;
  const isItem = place.role === 'item';
  const { usual: seen, others } = majorityOf(all, place.role, traffic);
  if (others !== undefined) place.notes.push(`${place.name} was ${others}`);
  const { array, object, other, null: nulls, ...scalars } = seen.kinds;
  const anything = hasOtherTypes ? 'P.or(P.anything, P.file)' : 'P.anything';
  if (other !== undefined) return anything;
  const takesScalars = traffic.isForm && array !== undefined;
  const items = takesScalars ? sumOfSeen([seen.items, { kinds: scalars }]) : seen.items;
  const isOnlyScalars = array === undefined && object === undefined && nulls === undefined;
  const hasScalars =
    !takesScalars && Object.keys(scalars).some((kind) => kind !== 'blank' || isOnlyScalars || isItem);
  const branches = [
    ...(hasScalars ? scalarSources(scalars, isItem, traffic.samples) : []),
    // Before the array, which would take an object whose keys are numbers.
    ...(object === undefined ? [] : [objectSource(seen, place, object === countOf(seen) && !hasOtherTypes)]),
    ...(array === undefined
      ? []
      : [`P.array(${items === undefined ? 'P.anything' : parserSource(items, inside(place, 'item'))})`]),
  ];
  // Of a value that was always null, nothing is known.
  if (branches.length === 0) return anything;
  // A body of another type is read as a file, but as text if it is text and a branch takes a scalar.
  const forOtherTypes = hasScalars ? ['P.string', 'P.file'] : ['P.file'];
  if (hasOtherTypes) branches.push(...forOtherTypes.filter((one) => !branches.includes(one)));
  const source = branches.length === 1 ? branches.join('') : `P.or(${branches.join(', ')})`;
  const hasEmptyFileItem = isItem && scalars.file !== undefined && scalars.blank !== undefined;
  return nulls === undefined && !hasEmptyFileItem ? source : `${source}.nullable()`;
}

/** The entry of a request's part in a shape. What it would refuse of its traffic is named in comments. */
export function partSource(name: string, seen: Seen, traffic: Traffic, hasOtherTypes: boolean): string {
  const place: Place = { role: 'part', name, traffic, notes: [] };
  return lineOf(place, parserSource(seen, place, hasOtherTypes));
}
