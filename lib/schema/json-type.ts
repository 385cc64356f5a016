import { FAILED, type Run } from '../core/call/context.js';
import { wrongType } from '../core/issues/issue-template.js';
import type { Definition, Emit, InlineTest } from '../core/parser/definition.js';
import { HOLDS, type JsonSchema } from '../core/types/json-schema.js';
import { isArray, isBlob, isDate } from '../core/values/values.js';
import { branchesOf } from './combine.js';
import { Components } from './components.js';
import { schemaOf } from './definition-schema.js';
import { DocumentWriter } from './writer.js';

function jsonTypeOf(value: unknown): string {
  return value === null ? 'null' : isArray(value) ? 'array' : typeof value;
}

// The schema of another library may have a list of types.
const typesIn = ({ type }: JsonSchema): string[] =>
  [type ?? []].flat().map((one) => (one === 'integer' ? 'number' : one));

/** A date, bigint or file that is one already has not come as JSON, and nothing of it can be misread. */
function fits(value: unknown, branch: JsonSchema): boolean {
  if (isDate(value)) return branch[HOLDS] === 'date';
  if (typeof value === 'bigint' && branch[HOLDS] === 'bigint') return true;
  if (isBlob(value) || branch[HOLDS] === 'file') return branch[HOLDS] === 'file';
  return typesIn(branch).includes(jsonTypeOf(value));
}

function inputBranches(definition: Definition): readonly JsonSchema[] {
  // An array's items say nothing of its own type, and may have no schema.
  if (definition.kind === 'array' || definition.kind === 'tuple') return [{ type: 'array' }];
  return branchesOf(schemaOf(definition, new DocumentWriter('input', new Components(), 'Input', false)));
}

/** The same definition, which outside a form refuses a value that lacks the JSON type of its input schema. */
export function withJsonType(definition: Definition): Definition {
  let known: readonly JsonSchema[] | undefined;
  const branches = (): readonly JsonSchema[] => (known ??= inputBranches(definition));
  let types: readonly string[] | undefined;
  // The first test is only a quicker way for numbers, booleans and arrays.
  const hasType = (value: unknown): boolean =>
    ((typeof value !== 'object' || isArray(value)) &&
      typeof value !== 'string' &&
      (types ??= branches().flatMap(typesIn)).includes(jsonTypeOf(value))) ||
    branches().some((branch) => branch.type === undefined || fits(value, branch));
  const template = wrongType(
    'exact',
    () => `sent as a JSON ${[...new Set(branches().flatMap(typesIn))].join(' or ')}`,
  );
  const run: Run = (value, context, name) => {
    if (context.form) return definition.run(value, context, name);
    if (!hasType(value)) return context.fail(template, value);
    const result = definition.run(value, context, name);
    if (definition.kind !== 'enum' || result === FAILED) return result;
    // Members may have several types, and each is read only from its own.
    const isOwnType = jsonTypeOf(value) === (typeof result === 'bigint' ? 'string' : jsonTypeOf(result));
    return isOwnType ? result : context.fail(wrongType('exact', definition.expects), value);
  };
  const exact = { ...definition, run, rewrap: withJsonType };
  const emit: Emit = (value, coder) => `${value} = ${coder.refer(run)}(${value}, context);`;
  if (exact.kind === 'array') return { ...exact, emit };
  if (!('inline' in exact) || exact.inline === undefined) return exact;
  const { inline: isUnchanged } = exact;
  const inline: InlineTest = (value, refer) =>
    `(${isUnchanged(value, refer)}) && ${refer(hasType)}(${value})`;
  return { ...exact, inline };
}
