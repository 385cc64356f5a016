import { FAILED, type Context, type Run } from '../../core/call/context.js';
import { wrongType } from '../../core/issues/issue-template.js';
import { link, type ParseFailure } from '../../core/issues/parse-failure.js';
import type { DefinitionOf, Emit, Field, MapLayout } from '../../core/parser/definition.js';
import { isRenamed, requireDistinctKeys, requireKeyOutsideLazy } from '../../core/parser/fields.js';
import { createNode, whenAbsent, type Node } from '../../core/parser/node.js';
import { keysOf } from '../../core/parser/other-keys.js';
import { ifAbsentOf } from '../../core/parser/presence.js';
import { mayBeContainer } from '../../core/parser/readers.js';
import { NO_TRAITS, type Traits } from '../../core/parser/traits.js';
import { isMap, ownValue, type Fields } from '../../core/values/values.js';
import { readAsForm } from '../../form/as-form.js';
import { clearedBy, isGroupOfBoxes, isRefusedBlank, isUntouchedFile } from '../../form/blanks.js';
import { failOnBrackets, isSentWithBrackets } from '../../form/stray-brackets.js';
import { emitMap, type MapRules } from '../compile/emit-map.js';
import { tiered } from '../compile/hot.js';
import { readRest } from './rest.js';
import { reportUndeclared, withUndeclared } from './undeclared.js';
import { failAsWrongType } from './wrong-type.js';

const NOT_A_MAP = wrongType('map', 'an object');

function absent(field: Field, input: Fields, context: Context): unknown {
  const { key, node } = field;
  requireKeyOutsideLazy(field);
  const result = whenAbsent(node, context);
  if (result === FAILED && context.form && isGroupOfBoxes(node)) return context.runChild(node, {}, key);
  return isSentWithBrackets(key, node, input, context) ? failOnBrackets(node, result, context) : result;
}

function fixedWhenAbsent({ node }: Field): { value: unknown } | undefined {
  if (mayBeContainer(node)) return undefined;
  const ifAbsent = ifAbsentOf(node);
  if (ifAbsent?.kind === 'required') return undefined;
  if (ifAbsent?.kind !== 'default') return { value: undefined };
  return ifAbsent.isFixed ? ifAbsent : undefined;
}

/** What a field gives for a value that its parser has refused: `allowNull` lets `null` pass, and a form's blank is no value. */
function refused(field: Field, value: unknown, input: Fields, context: Context): unknown {
  const { allowNull } = context.mode;
  requireKeyOutsideLazy(field);
  if (value === null && allowNull && !context.hitLimit) return null;
  if (!isRefusedBlank(value, context)) return FAILED;
  const asNull = clearedBy(value, field.node, context, field.key);
  if (asNull !== undefined) return asNull;
  return allowNull && !isUntouchedFile(value) ? null : absent(field, input, context);
}

/** Deals with the keys of `input` that are no fields, and gives the map's result. */
function finished(
  map: MapLayout,
  input: Fields,
  fields: Fields,
  failures: ParseFailure | undefined,
  context: Context,
): unknown {
  const { unknown } = context.mode;
  const policy = map.strict || unknown === 'reject' ? 'reject' : context.warnings && 'warn';
  if (policy === undefined && unknown !== 'keep' && map.rests.length === 0)
    return failures === undefined ? fields : context.failInside(failures, fields);
  const { declared, neverKept } = keysOf(map);
  const others = Object.keys(input).filter((key) => !declared.has(key) && input[key] !== undefined);
  const { output, links: read, refusedKeys } = readRest(map, input, others, fields, failures, context);
  const links =
    policy === undefined ? read : reportUndeclared(policy, input, refusedKeys, declared, read, context);
  // A strict map rejects even under 'keep', and then log-only mode goes on with the keys.
  const result = unknown === 'keep' ? withUndeclared(output, input, refusedKeys, neverKept) : output;
  return links === undefined ? result : context.failInside(links, result);
}

const PLAIN: Omit<MapLayout, 'fields'> = {
  strict: false,
  isForm: false,
  rests: [],
  dropped: [],
  siblings: [],
};

export function mapNode(
  fields: readonly Field[],
  { strict, isForm, rests, dropped, siblings }: Omit<MapLayout, 'fields'> = PLAIN,
  traits: Traits = NO_TRAITS,
): Node {
  if (fields.some(isRenamed)) requireDistinctKeys(fields);
  const readsOtherKeys = strict || rests.length > 0;
  const finish: MapRules['finish'] = (input, output, links, context) =>
    finished(definition, input, output, links, context);

  const plain: Run = (input, context) => {
    if (!isMap(input)) return failAsWrongType(NOT_A_MAP, input, context, plain);
    const output: Fields = {};
    let links: ParseFailure | undefined;
    for (const field of fields) {
      const value = ownValue(input, field.key);
      let result =
        value === undefined ? absent(field, input, context) : context.runChild(field.node, value, field.key);
      if (result === FAILED && value !== undefined) result = refused(field, value, input, context);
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
  const read = tiered(plain, emit, fields.length);
  const run: Run = isForm ? (input, context) => readAsForm(node, read, input, context) : read;
  const definition: DefinitionOf<'map'> = {
    kind: 'map',
    run,
    emit,
    fields,
    strict,
    isForm,
    rests,
    dropped,
    siblings,
  };
  const node = createNode(definition, traits);
  return node;
}

export const formNode = (fields: readonly Field[]): Node => mapNode(fields, { ...PLAIN, isForm: true });
