// A slow and obvious reader that follows the manual, for the engine to agree with. It has the members
// of `P` that make structures and operators, and leaves single values to the real scalars.
import { P } from 'stronger-params';

const hasDefault = ({ absent }) => absent !== undefined && 'value' in absent;

/** Of parsers that all read a field: a default counts first, then `required`. */
const absentForAll = (parsers) =>
  (
    parsers.findLast(hasDefault) ??
    parsers.find(({ absent }) => absent?.required) ??
    parsers.findLast(({ absent }) => absent)
  )?.absent;

class Parser {
  constructor(parts) {
    Object.assign(this, parts);
  }
  with(changes) {
    return new Parser({ ...this, ...changes });
  }
  /** An operator keeps what its operand says about being absent. */
  around(kind, parts) {
    return new Parser({ kind, operands: [this], absent: this.absent, ...parts });
  }
  required() {
    return this.with({ absent: { required: true } });
  }
  default(value) {
    return this.with({ absent: { value } });
  }
  sentAs(key) {
    return this.with({ key });
  }
  nullable() {
    return this.around('nullable');
  }
  optional() {
    return this.around('optional', { absent: {} });
  }
  refine(holds) {
    return this.around('refine', { holds });
  }
  and(other) {
    if (other.kind === 'scalar') return this.around('checked', { check: other });
    return new Parser({ kind: 'and', operands: [this, other], absent: absentForAll([this, other]) });
  }
  /** The same parser with `change` applied to it and to every parser inside. */
  everywhere(change) {
    const inside = (parser) => parser?.everywhere(change);
    const fields = Object.entries(this.fields ?? {}).map(([name, parser]) => [name, inside(parser)]);
    return change(
      this.with({
        operands: this.operands?.map(inside),
        items: this.items?.map(inside),
        item: inside(this.item),
        others: this.others && { ...this.others, item: inside(this.others.item) },
        fields: Object.fromEntries(fields),
      }),
    );
  }
  shadow() {
    return this;
  }
  exact() {
    return this.everywhere((parser) => parser.with({ isExact: true }));
  }
  keysSentAs(spell) {
    const spelled = ([name, parser]) => [name, parser.sentAs(parser.key ?? spell(name))];
    return this.everywhere((parser) =>
      parser.with({ fields: Object.fromEntries(Object.entries(parser.fields).map(spelled)) }),
    );
  }
  ownNames() {
    return this.everywhere((parser) => parser.with({ key: undefined }));
  }
  strict() {
    return this.with({ isStrict: true });
  }
  rest(item, key) {
    return this.with({ others: { item, key } });
  }
  merge({ fields }) {
    return this.with({ fields: { ...this.fields, ...fields } });
  }
  pick(name) {
    return this.omit(...Object.keys(this.fields).filter((other) => other !== name));
  }
  omit(...names) {
    const kept = Object.entries(this.fields).filter(([name]) => !names.includes(name));
    return this.with({ fields: Object.fromEntries(kept), dropped: [...this.dropped, ...names] });
  }
}

const STRUCTURES = {
  map: (fields) => new Parser({ kind: 'map', fields, dropped: [] }),
  array: (item) => new Parser({ kind: 'array', item }),
  list: (item) => new Parser({ kind: 'array', item, isList: true }),
  tuple: (...items) => new Parser({ kind: 'tuple', items }),
  record: (item, key) => new Parser({ kind: 'record', item, keys: key }),
  lazy: (target) => target().around('lazy'),
  or: (...branches) =>
    new Parser({
      kind: 'or',
      operands: branches.flatMap((branch) => (branch.kind === 'or' ? branch.operands : branch)),
      absent: branches.findLast(({ absent }) => absent)?.absent,
    }),
  tagged: (tag, branches) =>
    new Parser({
      kind: 'tagged',
      tag,
      tags: Object.keys(branches),
      operands: Object.entries(branches).map(([text, branch]) =>
        STRUCTURES.map({ [tag]: scalar(P.enum(text)).required() }).and(branch),
      ),
    }),
};

const scalar = (real) => new Parser({ kind: 'scalar', real });
const asScalar = (member) =>
  typeof member === 'function' ? (...given) => scalar(member(...given)) : scalar(member);

/** Stands for `P` in a generated source. */
export const members = {
  ...Object.fromEntries(Object.entries(P).map(([name, member]) => [name, asScalar(member)])),
  ...STRUCTURES,
};

// A result has the paths of its issues, and the value if there are none.
const accepted = (value) => ({ value, paths: [] });
const refused = () => ({ paths: [[]] });
const isOk = ({ paths }) => paths.length === 0;
const below = (key, { paths }) => paths.map((path) => [String(key), ...path]);

const isObject = (value) => typeof value === 'object' && value !== null && !Array.isArray(value);
const isBlank = (value) => typeof value === 'string' && value.trim() === '';
const own = (object, key) => (Object.hasOwn(object, key) ? object[key] : undefined);

const readersOf = (parser) => parser.operands?.flatMap(readersOf) ?? [parser];
const mapsOf = (parser) => readersOf(parser).filter(({ kind }) => kind === 'map');
const fieldsOf = (map) =>
  Object.entries(map.fields).map(([name, parser]) => ({ name, key: parser.key ?? name, parser }));

/** Each set of maps that may read an object together. */
function waysOf(parser) {
  if (parser.operands === undefined) return [parser.kind === 'map' ? [parser] : []];
  const [first, second] = parser.operands.map(waysOf);
  return parser.kind === 'and'
    ? first.flatMap((a) => second.map((b) => [...a, ...b]))
    : parser.operands.flatMap(waysOf);
}

/** The fields that are read whichever branch is chosen. */
const sureFieldsOf = (parser) =>
  parser.kind === 'map'
    ? fieldsOf(parser)
    : ['or', 'tagged'].includes(parser.kind)
      ? []
      : (parser.operands?.flatMap(sureFieldsOf) ?? []);

const isReserved = (key, maps) =>
  maps.some(
    (map) =>
      map.dropped.includes(key) || fieldsOf(map).some((field) => field.key === key || field.name === key),
  );
const restAccepts = ({ others }, key) => others !== undefined && others.key.real.parse(key)._tag === 'Right';

// A `call` has `form`, and the parsers that are joined to this one: `all` that may read the value, and those that are `sure` to.
const alone = ({ form }) => ({ form, all: [], sure: [] });

/** In a form, a blank that the parser refuses is `null` if the parser accepts that, and else absent (`undefined`). */
function readSent(parser, value, call) {
  if (value === undefined) return undefined;
  const result = read(parser, value, call);
  if (isOk(result) || !call.form || !isBlank(value)) return result;
  const asNull = read(parser, null, call);
  return isOk(asNull) ? asNull : undefined;
}

function whenAbsent(parser, { sure }) {
  const filler = hasDefault(parser) ? parser : sure.findLast(hasDefault);
  if (filler !== undefined) return accepted(filler.absent.value);
  return parser.absent?.required ? refused() : accepted(undefined);
}

/** An object of these results, each under its name, with its issues under its key. */
function gathered(entries) {
  const values = entries
    .filter(({ result }) => result.value !== undefined)
    .map(({ name, result }) => [name, result.value]);
  return {
    value: Object.fromEntries(values),
    paths: entries.flatMap(({ key, result }) => below(key, result)),
  };
}

const itemsBeside = (call, position) => ({
  form: call.form,
  all: call.all
    .flatMap(readersOf)
    .flatMap(
      (reader) =>
        reader.item ??
        reader.others?.item ??
        reader.items?.filter((_, index) => index === (position ?? index)) ??
        [],
    ),
  sure: [],
});

function readMap(map, input, call) {
  if (!isObject(input)) return refused();
  const maps = [map, ...call.all.flatMap(mapsOf)];
  const entries = fieldsOf(map).map(({ name, key, parser }) => {
    const named = (fields) => fields.filter((field) => field.name === name).map((field) => field.parser);
    const inner = {
      form: call.form,
      all: named(maps.slice(1).flatMap(fieldsOf)),
      sure: named(call.sure.flatMap(sureFieldsOf)),
    };
    return { name, key, result: readSent(parser, own(input, key), inner) ?? whenAbsent(parser, inner) };
  });
  for (const key of Object.keys(input)) {
    if (maps.flatMap(fieldsOf).some((field) => field.key === key)) continue;
    const readers = isReserved(key, maps) ? [] : maps.filter((one) => restAccepts(one, key));
    const item = map.others?.item;
    if (readers.includes(map))
      entries.push({
        name: key,
        key,
        result: readSent(item, input[key], itemsBeside(call)) ?? whenAbsent(item, alone(call)),
      });
    else if (readers.length === 0 && map.isStrict) entries.push({ key, result: refused() });
  }
  return gathered(entries);
}

function readRecord({ item, keys }, input, call) {
  if (!isObject(input)) return refused();
  const readValue = (value) => readSent(item, value, itemsBeside(call)) ?? whenAbsent(item, alone(call));
  return gathered(
    Object.entries(input).map(([key, value]) => ({
      name: key,
      key,
      result: isOk(read(keys, key, call)) ? readValue(value) : refused(),
    })),
  );
}

/** The items with their indexes, or `undefined` for what is no array. */
function itemsIn({ isList, isExact }, input, { form }) {
  if (isExact && !form && !Array.isArray(input)) return undefined;
  if (isList && typeof input === 'string') {
    const pieces = input.split(',').map((piece) => piece.trim());
    return [...pieces.filter((piece) => piece !== '').entries()];
  }
  const isOneValue = input !== null && typeof input !== 'object' && (isList || form);
  const items = Array.isArray(input) ? input : isOneValue ? [input] : undefined;
  return items && [...items.entries()].filter(([, value]) => !(isList && isBlank(value)));
}

function readArray(array, input, call) {
  const items = itemsIn(array, input, call);
  if (items === undefined) return refused();
  const results = items.map(([index, value]) => [index, readSent(array.item, value, itemsBeside(call))]);
  if (results.length === 1 && results[0][1] === undefined) return accepted([]);
  return {
    value: results.map(([, result]) => result?.value),
    paths: results.flatMap(([index, result = refused()]) => below(index, result)),
  };
}

function readTuple({ items }, input, call) {
  if (!Array.isArray(input) || input.length !== items.length) return refused();
  const results = items.map(
    (item, index) => readSent(item, input[index], itemsBeside(call, index)) ?? refused(),
  );
  return {
    value: results.map(({ value }) => value),
    paths: results.flatMap((result, index) => below(index, result)),
  };
}

/** A blank that counts as absent has no vote, and nor has a group of only such. */
function hasVote(parser, value, call) {
  if (!call.form || !isObject(value)) return readSent(parser, value, alone(call)) !== undefined;
  const fields = mapsOf(parser).flatMap(fieldsOf);
  const votes = (key) => {
    const field = fields.find((one) => one.key === key);
    return field === undefined || hasVote(field.parser, value[key], call);
  };
  return Object.keys(value).length === 0 || Object.keys(value).some(votes);
}

function keysRead(branch, input, call) {
  const joined = call.all.flatMap(mapsOf);
  const isRead = (key, way) => {
    const fields = way.flatMap(fieldsOf).filter((field) => field.key === key);
    if (fields.length > 0) return fields.some(({ parser }) => hasVote(parser, input[key], call));
    return way.some(
      (map) =>
        restAccepts(map, key) &&
        !isReserved(key, [map, ...joined]) &&
        hasVote(map.others.item, input[key], call),
    );
  };
  return Math.max(
    ...waysOf(branch).map((way) => Object.keys(input).filter((key) => isRead(key, way)).length),
  );
}

function takesAnyObject(branch) {
  const parsersOf = (name, way) =>
    way.flatMap(fieldsOf).flatMap((field) => (field.name === name ? field.parser : []));
  const isOptional = (way) =>
    way.some((map) => fieldsOf(map).length > 0 || map.others) &&
    !way.flatMap(fieldsOf).some(({ name }) => absentForAll(parsersOf(name, way))?.required);
  const readsOtherStructures = readersOf(branch).some(({ item, items }) => item ?? items);
  return (
    !readsOtherStructures &&
    waysOf(branch)
      .filter((way) => way.length > 0)
      .every(isOptional)
  );
}

/** Maps that declare more of the input's keys go first. One that would only make `{}` is skipped if another has a key. */
function readOr({ operands }, input, call) {
  const isMap = (branch) => isObject(input) && mapsOf(branch).length > 0;
  const count = (branch) => keysRead(branch, input, call);
  const ranked = operands.filter(isMap).sort((a, b) => count(b) - count(a));
  const queue = ranked.filter(
    (branch) => count(branch) > 0 || count(ranked[0]) === 0 || !takesAnyObject(branch),
  );
  const branches = operands.flatMap((branch) => (isMap(branch) ? (queue.shift() ?? []) : branch));
  return branches.map((branch) => read(branch, input, call)).find(isOk) ?? refused();
}

function merged(first, second, sent) {
  if (first === undefined || second === undefined) return first === undefined ? second : first;
  if (Array.isArray(first) && Array.isArray(second) && first.length === second.length)
    return first.map((item, index) =>
      merged(item, second[index], Array.isArray(sent) ? sent[index] : undefined),
    );
  if (!isObject(first) || !isObject(second))
    return typeof second === 'string' && second === sent ? first : second;
  const sentAs = (name) =>
    isObject(sent)
      ? own(sent, { __proto__: null, ours: 'theirs', spelt: 'spelled' }[name] ?? name)
      : undefined;
  const names = Object.keys({ ...first, ...second });
  return Object.fromEntries(
    names.map((name) => [name, merged(own(first, name), own(second, name), sentAs(name))]),
  );
}

function readAnd({ operands: [a, b] }, input, call) {
  const beside = (other) => ({ form: call.form, all: [...call.all, other], sure: [...call.sure, other] });
  const [first, second] = [read(a, input, beside(b)), read(b, input, beside(a))];
  return { value: merged(first.value, second.value, input), paths: [...first.paths, ...second.paths] };
}

function readTagged({ tag, tags, operands }, input, call) {
  if (!isObject(input)) return refused();
  const branch = operands[tags.indexOf(own(input, tag))];
  return branch === undefined ? { paths: [[tag]] } : read(branch, input, call);
}

function readScalar({ real, isExact }, input, call) {
  const result = real.parse(input);
  // The scalars that are generated give the type that they are sent as.
  const hasType = !isExact || call.form || typeof result.right === typeof input;
  return result._tag === 'Right' && hasType ? accepted(result.right) : refused();
}

/** Reads by the one operand, and then tests what that gives. */
const tested = (passes) => (parser, input, call) => {
  const result = read(parser.operands[0], input, call);
  return !isOk(result) || passes(parser, result.value) ? result : refused();
};
const plain = tested(() => true);

const READERS = {
  scalar: readScalar,
  map: readMap,
  record: readRecord,
  array: readArray,
  tuple: readTuple,
  or: readOr,
  and: readAnd,
  tagged: readTagged,
  lazy: plain,
  optional: plain,
  nullable: (parser, input, call) => (input === null ? accepted(null) : plain(parser, input, call)),
  refine: tested(({ holds }, value) => holds(value)),
  checked: tested(({ check }, value) => value === null || isOk(readScalar(check, value))),
};

const read = (parser, input, call) => READERS[parser.kind](parser, input, call);

/** The value, or the paths of the issues. */
export function readByManual(parser, input, form) {
  const { value, paths } = read(parser, input, alone({ form }));
  return paths.length === 0 ? { value } : { paths };
}
