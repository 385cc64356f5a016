import { typed } from '../core/call/boundary.js';
import type { ParseFailure } from '../core/issues/parse-failure.js';
import type { Definition, Entries } from '../core/parser/definition.js';
import { marksOf, MAX_GENERATION } from '../core/parser/marks-of.js';
import { Mark } from '../core/parser/marks.js';
import { createNode, type Node, withTraits } from '../core/parser/node.js';
import { keyTraitsOf } from '../core/parser/notes.js';
import { partsOf } from '../core/parser/readers.js';
import { type Traits, withMarks } from '../core/parser/traits.js';
import { keepingSecrets } from '../core/secrets/secrecy.js';
import { pipeNode } from './operators/pipe.js';
import { rebuilt } from './rebuilt.js';
import { rewriting } from './rewrite.js';

// A parser with a shadow is the current one, whose definition also names the next. Only a rewrite reads that.

export function shadowNode({ definition, traits }: Node, next: Node): Node {
  // A copy, so that a later `required()` shows, even if it says what the current rule has said.
  const before = withMarks({ ...traits, ifAbsent: traits.ifAbsent && { ...traits.ifAbsent } }, Mark.shadowed);
  return createNode({ ...definition, shadow: { next, before } }, before);
}

export const hasShadow = (node: Node): boolean => node.mayHaveShadow && node.definition.shadow !== undefined;

/** The rule that is to take this parser's place, with the methods that came after `shadow`. It keeps the key, unless it has its own. */
function nextOf(node: Node): Node {
  const { definition, traits } = node;
  if (definition.shadow === undefined) return node;
  const { next, before } = definition.shadow;
  const latest = <Name extends keyof Traits>(name: Name, own = next.traits[name]): Traits[Name] =>
    traits[name] === before[name] ? own : traits[name];
  const key = keyTraitsOf(next) ?? keyTraitsOf(node);
  return nextOf(
    withTraits(next, {
      ...next.traits,
      ifAbsent: latest('ifAbsent'),
      message: latest('message'),
      sentAs: latest('sentAs', key?.sentAs),
      spelledAs: latest('spelledAs', key?.spelledAs),
    }),
  );
}

/** For what takes its operands apart, as `and` does with maps: `made` gets as its shadow what `build` makes of theirs. */
export function withShadowsOf<const Operands extends readonly Node[]>(
  made: Node,
  operands: Operands,
  build: (...operands: Operands) => Node,
): Node {
  return operands.some(hasShadow) ? shadowNode(made, build(...typed<Operands>(operands.map(nextOf)))) : made;
}

const withNextKey = <Given extends Entries>(entries: Given): Given => ({
  ...entries,
  key: entries.key && nextShapeOf(entries.key),
});

/** Unlike other rewrites, this goes into checks and the parsers of keys too. */
const withNextParts = /* @__PURE__ */ rewriting((definition) => {
  if (definition.kind === undefined)
    return definition.withRules?.(...(definition.rules ?? []).map(nextShapeOf)).definition ?? definition;
  if (definition.kind === 'checked') {
    const made = pipeNode(nextShapeOf(definition.inner), nextShapeOf(definition.check)).definition;
    return definition.rewrap?.(made) ?? made;
  }
  if (definition.kind === 'map')
    return rebuilt({ ...definition, rests: definition.rests.map(withNextKey) }, nextShapeOf);
  return rebuilt(definition.kind === 'record' ? withNextKey(definition) : definition, nextShapeOf);
});

/** The parser with every next rule in place. */
export function nextShapeOf(node: Node): Node {
  const next = nextOf(node);
  return next.mayHaveShadow ? withNextParts(next) : next;
}

const holders = new WeakMap<Definition, boolean>();

/** What is found to have no shadow is not walked again, so that many shapes on the same models take one walk. */
function findShadow(root: Definition): boolean {
  // A set also visits what is added while it is walked.
  const seen = new Set([root]);
  for (const definition of seen) {
    const known = holders.get(definition);
    if (known === true || definition.shadow !== undefined) return true;
    if (known === false) continue;
    // The walk of `marksOf` has limits for a parser that may build itself anew at each level.
    if (definition.kind === 'lazy' && definition.generation > MAX_GENERATION) {
      if (marksOf(createNode(definition)) & Mark.shadowed) return true;
    } else for (const part of partsOf(definition)) if (part.mayHaveShadow) seen.add(part.definition);
  }
  for (const definition of seen) holders.set(definition, false);
  return false;
}

/** It may run the function of a `P.lazy`. */
export function holdsShadow({ definition, mayHaveShadow }: Node): boolean {
  if (!mayHaveShadow) return false;
  let holds = holders.get(definition);
  try {
    if (holds === undefined) holders.set(definition, (holds = findShadow(definition)));
  } catch {
    // A `P.lazy` that no value has reached may name a parser that does not exist yet.
  }
  return holds === true;
}

/** Hides in a failure of the current shape what the next one holds secret. */
export const keepingNextSecrets = (failure: ParseFailure, node: Node): ParseFailure =>
  holdsShadow(node) ? keepingSecrets(failure, [nextShapeOf(node)]) : failure;
