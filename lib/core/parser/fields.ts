import { isSecretName } from '../secrets/secret-names.js';
import type { Field } from './definition.js';
import { Mark } from './marks.js';
import { createNode, type Node } from './node.js';
import { keyTraitsOf, notesOf } from './notes.js';
import { containsLazy } from './readers.js';
import { withMarks, type Traits } from './traits.js';

const checked = new WeakSet<Field>();

/** A map fixes its keys before a `P.lazy` is resolved, so a key inside one would lose what the client sent. */
export function requireKeyOutsideLazy(field: Field): void {
  const { name, node } = field;
  if (!node.mayHaveMarks || checked.has(field)) return;
  if (
    containsLazy(node) &&
    keyTraitsOf(node)?.sentAs === undefined &&
    (notesOf(node).sentAs ?? name) !== name
  )
    throw new TypeError(`The field "${name}" has sentAs inside P.lazy: write P.lazy(…).sentAs(…)`);
  checked.add(field);
}

/** The field of this name. One that is sent under another key stays as secret as its name says. */
export function fieldOf(name: string, node: Node, source?: unknown): Field {
  const keys = keyTraitsOf(node);
  const key = keys?.sentAs ?? keys?.spelledAs;
  if (key === undefined) return { key: name, name, node, source };
  const isHidden = isSecretName(name) && !isSecretName(key);
  return {
    key,
    name,
    node: isHidden ? createNode(node.definition, withMarks(node.traits, Mark.sensitive)) : node,
    source,
  };
}

/** The same fields with other traits. */
export function fieldsWith(fields: readonly Field[], change: (traits: Traits) => Traits): Field[] {
  return fields.map(({ key, name, node }) => ({
    key,
    name,
    node: createNode(node.definition, change(node.traits)),
  }));
}

export const isRenamed = ({ key, name }: Field): boolean => key !== name;

export function requireDistinctKeys(fields: readonly Field[]): void {
  const names = new Map<string, string>();
  for (const { key, name } of fields) {
    const first = names.get(key);
    if (first !== undefined)
      throw new TypeError(`The fields "${first}" and "${name}" are both sent as "${key}"`);
    names.set(key, name);
  }
}
