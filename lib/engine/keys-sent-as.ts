import type { Definition, Field } from '../core/parser/definition.js';
import { fieldOf, requireDistinctKeys } from '../core/parser/fields.js';
import { Mark } from '../core/parser/marks.js';
import { createNode, withTraits, type Node } from '../core/parser/node.js';
import { keyTraitsOf } from '../core/parser/notes.js';
import { containsLazy, itemsAmong, stepsOf, sureFieldsOf } from '../core/parser/readers.js';
import { withMarks } from '../core/parser/traits.js';
import { BARE_CODE, BIRTH, isSecretName } from '../core/secrets/secret-names.js';
import { mistake, requireKey } from '../core/text/mistakes.js';
import { unicodePattern } from '../core/text/unicode-pattern.js';
import { getOrCreate } from '../core/values/get-or-create.js';
import { mapNode } from './containers/map.js';
import { taggedNode } from './operators/tagged.js';
import { rebuilt } from './rebuilt.js';
import { rewriting, type Rewrite } from './rewrite.js';

type Spell = (name: string) => string;

// By hand, since change-case and lodash drop the marks of `_id` and `$filter`.
const BETWEEN_WORDS = unicodePattern(
  String.raw`(?<=[\p{Ll}\d])(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll})|(?<=[\p{L}\d])[_-](?=[\p{L}\d])`,
  'g',
);

const SPELLINGS = new Map<unknown, Spell>([
  ['snake_case', (name) => name.replace(BETWEEN_WORDS(), '_').toLowerCase()],
  ['kebab-case', (name) => name.replace(BETWEEN_WORDS(), '-').toLowerCase()],
]);

/** Whether a result may have fields under our names, at any depth. */
function mayHoldFields({ definition }: Node): boolean {
  if (definition.kind === 'map' || definition.kind === 'lazy') return true;
  return [...stepsOf(definition), ...itemsAmong([definition])].some(mayHoldFields);
}

/** A map refuses two fields of one key by itself. Joined maps must be asked together. */
function requireDistinctSides(join: Node): void {
  if (containsLazy(join)) return;
  requireDistinctKeys([...new Map(sureFieldsOf(join).map((field) => [field.name, field])).values()]);
}

/** The second step of a pipe reads what the first gives, which has our names already. */
function withSentParts(definition: Definition, change: Rewrite): Definition {
  const readsResult = definition.kind === 'pipe' && mayHoldFields(definition.inner);
  return rebuilt(definition, (part, isNext) => (isNext && readsResult ? part : change(part)));
}

function spelled(definition: Definition, spell: Spell, rewrite: Rewrite): Definition {
  const field = ({ name, node, source }: Field): Field =>
    fieldOf(
      name,
      withTraits(node, { ...node.traits, spelledAs: keyTraitsOf(node)?.spelledAs ?? spell(name) }),
      source,
    );
  // As the same parser, it shares its callbacks with the other branches of a union.
  if (!mayHoldFields(createNode(definition))) return definition;
  const made = withSentParts(definition, rewrite);
  if (made.kind === 'join') requireDistinctSides(createNode(made));
  if (made.kind === 'tagged') return taggedNode(field(made.tag), made.branches, made.common).definition;
  if (made.kind !== 'map') return made;
  const dropped = [...new Set([...made.dropped, ...made.dropped.map(spell)])];
  const map = mapNode(made.fields.map(field), { ...made, dropped }).definition;
  return made.rewrap?.(map) ?? map;
}

const rewrites = new WeakMap<Spell, Rewrite>();
const isSpell = (value: unknown): value is Spell => typeof value === 'function';

/** Gives each declared field inside, at any depth, the key that `spelling` makes of its name. */
export function keysSentAsNode(node: Node, spelling: unknown): Node {
  const given = isSpell(spelling) ? spelling : SPELLINGS.get(spelling);
  if (given === undefined)
    throw mistake('The argument of keysSentAs', "'snake_case', 'kebab-case' or a function", spelling);
  const spell: Spell = (name) => {
    const key = given(name);
    requireKey(`The key that keysSentAs makes of "${name}"`, key);
    return key;
  };
  const rewrite = getOrCreate(rewrites, given, () => rewriting((one, self) => spelled(one, spell, self)));
  return rewrite(node);
}

/** A value that was secret by its key stays so. */
function withoutKey({ definition, traits }: Node): Node {
  const isSecret = [traits.sentAs, traits.spelledAs].some(
    (key) => key !== undefined && (isSecretName(key) || BIRTH.test(key) || BARE_CODE.test(key)),
  );
  const marked = withMarks(traits, isSecret ? Mark.sensitive : Mark.none);
  return createNode(definition, { ...marked, sentAs: undefined, spelledAs: undefined });
}

const underOwnNames: Rewrite = /* @__PURE__ */ rewriting((definition) => {
  const made = withSentParts(definition, ownNamesNode);
  if (made.kind !== 'tagged') return made;
  const { name, node, source } = made.tag;
  return taggedNode(fieldOf(name, ownNamesNode(node), source), made.branches, made.common).definition;
});

/** Undoes `sentAs` and `keysSentAs`, at any depth. */
export function ownNamesNode(node: Node): Node {
  const made = underOwnNames(node);
  return (made.traits.sentAs ?? made.traits.spelledAs) === undefined ? made : withoutKey(made);
}
