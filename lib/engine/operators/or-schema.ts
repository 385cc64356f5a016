import type { JsonSchema, SchemaWriter } from '../../core/types/json-schema.js';
import { anyOf, both, eachBranch } from '../../schema/combine.js';
import { keySchema } from '../containers/entries.js';
import { branchOf, type Branch } from './or-choice.js';

const keysIn = ({ maps }: Branch): string[] => maps.flatMap(({ fields }) => fields.map(({ key }) => key));

/** A named union is one reference in the schema, but its branches are tried, and skipped, one by one. */
function mayBeSkipped({ node: { definition }, takesAnyObject }: Branch): boolean {
  const isNamedUnion = definition.kind === 'or' && definition.named !== undefined;
  return (
    takesAnyObject || (isNamedUnion && definition.operands().some((one) => branchOf(one).takesAnyObject))
  );
}

/** Rules out the keys that only other maps read. `inOrderFor` may skip this branch for an input that has one. */
function withoutRivalKeys(branch: Branch, branches: readonly Branch[], writer: SchemaWriter): JsonSchema {
  const own = keysIn(branch);
  const rivals = branches.filter((other) => other !== branch);
  const keys = [...new Set(rivals.flatMap(keysIn))].filter((key) => !own.includes(key));
  const ofRests = rivals
    .flatMap(({ maps }) => maps.flatMap(({ rest }) => rest ?? []))
    .map(({ key }): JsonSchema => (key && keySchema(key, writer)) ?? {});
  const ownNames: JsonSchema[] = own.length === 0 ? [] : [{ enum: [...new Set(own)] }];
  return {
    ...(keys.length > 0 && { not: anyOf(keys.map((key) => ({ type: 'object', required: [key] }))) }),
    ...(ofRests.length > 0 && { propertyNames: anyOf([...ownNames, { not: anyOf(ofRests) }]) }),
  };
}

/** An input may fit a branch and still not be read by it, so such a branch's schema rules out its rivals' keys. */
export function choiceSchema(branches: readonly Branch[], writer: SchemaWriter): JsonSchema {
  return anyOf(
    branches.map((branch) => {
      const schema = writer.operand(branch.node);
      const rule =
        writer.side === 'input' && mayBeSkipped(branch) ? withoutRivalKeys(branch, branches, writer) : {};
      if (Object.keys(rule).length === 0) return schema;
      return eachBranch(schema, (one) => ((one.type ?? 'object') === 'object' ? both(one, rule) : one));
    }),
  );
}
