import { FAILED } from '../../core/call/context.js';
import { withClientKeys } from '../../core/parser/client-keys.js';
import type { Field } from '../../core/parser/definition.js';
import { defaultThrough } from '../../core/parser/joined-defaults.js';
import { withIfAbsent, type Traits } from '../../core/parser/traits.js';
import { isMap, ownValue, withOnly, type Fields } from '../../core/values/values.js';
import { mapNode } from './map.js';

/** A map's traits after its fields have changed. Its default loses the fields that are gone, and gets the new ones. */
export function withDefaultFollowing(
  traits: Traits,
  before: readonly Field[],
  after: readonly Field[],
): Traits {
  const given = traits.ifAbsent;
  if (given?.kind !== 'default') return traits;
  const added = after.filter((field) => !before.includes(field));
  const gone = before.filter((field) => !after.includes(field)).map(({ name }) => name);
  const kept = (value: Fields): Fields =>
    withOnly(
      value,
      Object.keys(value).filter((name) => !gone.includes(name)),
    );
  const { run } = mapNode(added);
  const following = defaultThrough(given, (value, context) => {
    if (!isMap(value)) return value;
    // A field that was replaced keeps its value if the new parser accepts that.
    const sent = added
      .map(({ key, name, node }) => [key, withClientKeys([node], ownValue(value, name)), node] as const)
      .filter(([key, one, node]) => one !== undefined && node.run(one, context, key) !== FAILED);
    const filled = run(Object.fromEntries(sent), context);
    return isMap(filled) ? { ...kept(value), ...filled } : filled;
  });
  return withIfAbsent(traits, { ...following, value: isMap(given.value) ? kept(given.value) : given.value });
}
