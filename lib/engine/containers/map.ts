import { FAILED, type Context, type Run } from '../../core/context.js';
import type { Definition, Emit, Field, MapStructure } from '../../core/definition.js';
import { wrongType } from '../../core/issues/issue-template.js';
import { link, type ParseFailure } from '../../core/issues/parse-failure.js';
import { Mark } from '../../core/marks.js';
import { createNode, whenAbsent, type Node } from '../../core/node.js';
import { keysOf, mayBeContainer } from '../../core/readers.js';
import { changed, NO_TRAITS, settled, withChild, type Traits } from '../../core/traits.js';
import type { JsonSchema, SchemaWriter } from '../../core/types/json-schema.js';
import { isMap, ownValue, type Fields } from '../../core/values.js';
import { blankAsNull, isRefusedBlank } from '../../form/blanks.js';
import { failOnBrackets, isSentWithBrackets } from '../../form/stray-brackets.js';
import { emitMap } from '../compile/emit-map.js';
import { tiered } from '../compile/hot.js';
import { reportUndeclared, withUndeclared } from './undeclared.js';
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

function mapSchema(fields: readonly Field[], strict: boolean, writer: SchemaWriter): JsonSchema {
  const isOutput = writer.side === 'output';
  const required = fields.filter(({ node }) => {
    const kind = settled(node.traits).ifAbsent?.kind;
    return kind === 'required' || (kind === 'default' && isOutput);
  });
  return {
    type: 'object',
    properties: Object.fromEntries(fields.map(({ key, node }) => [key, writer.value(node)])),
    ...(required.length > 0 && { required: required.map(({ key }) => key) }),
    ...((strict || isOutput) && { additionalProperties: false }),
  };
}

function traitsOfMap(fields: readonly Field[], own: Traits): Traits {
  // Worked out anew, since `pick` or `partial` may have dropped the required, enforced field.
  let traits =
    own === NO_TRAITS ? own : changed(own, ({ marks }) => ({ marks: marks & ~Mark.needsEnforced }));
  for (const { node } of fields) traits = withChild(traits, node.traits, 'field');
  return traits;
}

export function mapNode(fields: readonly Field[], strict: boolean, traits: Traits = NO_TRAITS): Node {
  const finish = (
    input: Fields,
    output: Fields,
    failures: ParseFailure | undefined,
    context: Context,
  ): unknown => {
    const { unknown } = context.mode;
    const policy = strict || unknown === 'reject' ? 'reject' : context.warnings && 'warn';
    // A strict map rejects even under 'keep', and then log-only mode goes on with the keys.
    const links =
      policy !== undefined
        ? reportUndeclared(policy, input, keysOf(definition), failures, context)
        : failures;
    const result = unknown === 'keep' ? withUndeclared(output, input, keysOf(definition)) : output;
    return links === undefined ? result : context.failInside(links, result);
  };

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
      if (result !== undefined) output[field.key] = result;
    }
    const isDone =
      links === undefined && !strict && context.mode.unknown === 'strip' && context.warnings === undefined;
    return isDone ? output : finish(input, output, links, context);
  };

  const emit: Emit = (value, coder) =>
    emitMap({ fields, strict, plain, absent, fixedWhenAbsent, refused, finish }, value, coder);
  const definition: Definition & MapStructure = {
    run: tiered(plain, emit, fields.length),
    expects: () => describeFields(fields),
    schema: (writer) => mapSchema(fields, strict, writer),
    kind: 'map',
    fields,
    strict,
    isForm: false,
    keys: undefined,
    emit,
  };
  return createNode(definition, traitsOfMap(fields, traits));
}
