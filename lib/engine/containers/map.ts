import { FAILED, type Context, type Run } from '../../core/context.js';
import type { Definition, Emit, Field, MapLayout, MapStructure, Rest } from '../../core/definition.js';
import { isRenamed, requireDistinctKeys } from '../../core/fields.js';
import { wrongType } from '../../core/issues/issue-template.js';
import { link, type ParseFailure } from '../../core/issues/parse-failure.js';
import { Mark } from '../../core/marks.js';
import { createNode, whenAbsent, type Node } from '../../core/node.js';
import { keysOf, mayBeContainer } from '../../core/readers.js';
import { NO_TRAITS, withChild, withoutMarks, type Traits } from '../../core/traits.js';
import { isMap, ownValue, type Fields } from '../../core/values.js';
import { blankAsNull, isRefusedBlank } from '../../form/blanks.js';
import { failOnBrackets, isSentWithBrackets } from '../../form/stray-brackets.js';
import { emitMap, type MapRules } from '../compile/emit-map.js';
import { tiered } from '../compile/hot.js';
import { withEntries } from './entries.js';
import { mapSchema } from './map-schema.js';
import { readRest } from './rest.js';
import { reportUndeclared, undeclaredKeys, withUndeclared } from './undeclared.js';
import { failAsWrongType } from './wrong-type.js';

const NOT_A_MAP = wrongType('map', 'an object');

function absent({ key, node }: Field, input: Fields, context: Context): unknown {
  const result = whenAbsent(node, context);
  return isSentWithBrackets(key, node, input, context) ? failOnBrackets(node, result, context) : result;
}

function fixedWhenAbsent({ node }: Field): { value: unknown } | undefined {
  const { ifAbsent } = node.traits;
  if (mayBeContainer(node) || ifAbsent?.kind === 'required') return undefined;
  if (ifAbsent?.kind !== 'default') return { value: undefined };
  return ifAbsent.isFixed ? ifAbsent : undefined;
}

/** What a field gives for a value that its parser has refused: `allowNull` lets `null` pass, and a form's blank is no value. */
function refused(field: Field, value: unknown, input: Fields, context: Context): unknown {
  const { allowNull } = context.mode;
  if (value === null && allowNull && !context.hitLimit) return null;
  if (!isRefusedBlank(value, context)) return FAILED;
  const asNull = blankAsNull(field.node, context, field.key);
  if (asNull !== undefined) return asNull;
  return allowNull ? null : absent(field, input, context);
}

function readField(field: Field, input: Fields, context: Context): unknown {
  const value = ownValue(input, field.key);
  if (value === undefined) return absent(field, input, context);
  const result = context.runChild(field.node.run, value, field.key);
  return result === FAILED ? refused(field, value, input, context) : result;
}

const MAX_KEYS_NAMED = 5;

/** Names a map well enough to tell it from the other branches of an `or`. */
function describeFields(fields: readonly Field[]): string {
  const named = fields.slice(0, MAX_KEYS_NAMED).map(({ key, node }) => {
    const { definition } = node;
    const isLiteral = definition.kind === 'enum' && definition.members.length === 1;
    return isLiteral ? `${key}: ${String(definition.members[0])}` : key;
  });
  if (fields.length > MAX_KEYS_NAMED) named.push('…');
  return named.length === 0 ? 'an object' : `an object { ${named.join(', ')} }`;
}

function traitsOfMap({ fields, rest }: MapLayout, own: Traits): Traits {
  // Worked out anew, since `pick` or `partial` may have dropped the required, enforced field.
  let traits = withoutMarks(own, Mark.needsEnforced);
  for (const { node } of fields) traits = withChild(traits, node.traits, 'field');
  return rest === undefined ? traits : withEntries(traits, rest.item, rest.key);
}

/** Deals with the keys of `input` that are no fields, and gives the map's result. */
function finished(
  map: MapStructure,
  input: Fields,
  fields: Fields,
  failures: ParseFailure | undefined,
  context: Context,
): unknown {
  const { unknown } = context.mode;
  const policy = map.strict || unknown === 'reject' ? 'reject' : context.warnings && 'warn';
  if (policy === undefined && unknown !== 'keep' && map.rest === undefined)
    return failures === undefined ? fields : context.failInside(failures, fields);
  const others = undeclaredKeys(input, keysOf(map));
  const { output, links: read, refusedKeys } = readRest(map, input, others, fields, failures, context);
  const links =
    policy === undefined ? read : reportUndeclared(policy, input, refusedKeys, keysOf(map), read, context);
  // A strict map rejects even under 'keep', and then log-only mode goes on with the keys.
  const result = unknown === 'keep' ? withUndeclared(output, input, refusedKeys, map.fields) : output;
  return links === undefined ? result : context.failInside(links, result);
}

export function mapNode(
  fields: readonly Field[],
  strict = false,
  traits: Traits = NO_TRAITS,
  rest?: Rest,
): Node {
  if (fields.some(isRenamed)) requireDistinctKeys(fields);
  const readsOtherKeys = strict || rest !== undefined;
  const finish: MapRules['finish'] = (input, output, links, context) =>
    finished(definition, input, output, links, context);

  const plain: Run = (input, context) => {
    if (!isMap(input)) return failAsWrongType(NOT_A_MAP, input, context, plain);
    const output: Fields = {};
    let links: ParseFailure | undefined;
    for (const field of fields) {
      let result = readField(field, input, context);
      if (result === FAILED) {
        links = link(links, field.key, context.failure);
        result = context.failure.salvage;
      }
      if (result !== undefined) output[field.name] = result;
    }
    const isDone =
      links === undefined &&
      !readsOtherKeys &&
      context.mode.unknown === 'strip' &&
      context.warnings === undefined;
    return isDone ? output : finish(input, output, links, context);
  };

  const emit: Emit = (value, coder) =>
    emitMap({ fields, readsOtherKeys, plain, absent, fixedWhenAbsent, refused, finish }, value, coder);
  const definition: Definition & MapStructure = {
    run: tiered(plain, emit, fields.length),
    expects: () => describeFields(fields),
    schema: (writer) => mapSchema(definition, writer),
    kind: 'map',
    fields,
    strict,
    rest,
    isForm: false,
    keys: undefined,
    emit,
  };
  return createNode(definition, traitsOfMap(definition, traits));
}
