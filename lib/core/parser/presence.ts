import type { Run } from '../call/context.js';
import { getOrCreate } from '../values/get-or-create.js';
import type { Definition, DefinitionOf } from './definition.js';
import { defaultThrough, ifBothAbsent } from './joined-defaults.js';
import type { Node } from './node.js';
import { OPTIONAL, type IfAbsent } from './traits.js';

// What a field gives when it is absent. It passes through operators, and never through a container.

/** A default that goes through a step which comes after it, so that the field's type holds. */
function through(given: IfAbsent | undefined, step: Run, mayFail: boolean): IfAbsent | undefined {
  return given?.kind === 'default' ? defaultThrough(given, step, mayFail) : given;
}

/** A rule does not test the programmer's default. It does test the `false` of an unticked box, which the client chose. */
function tested(given: IfAbsent | undefined, rule: Run): IfAbsent | undefined {
  return given?.kind === 'default' && given.isUnticked ? defaultThrough(given, rule) : given;
}

function lastAmong(nodes: readonly Node[], open: readonly Definition[]): IfAbsent | undefined {
  return nodes.reduceRight<IfAbsent | undefined>((found, node) => found ?? ifAbsentOf(node, open), undefined);
}

const ofLazies = new WeakMap<Definition, { readonly ifAbsent: IfAbsent | undefined }>();

function ofTarget(lazy: DefinitionOf<'lazy'>, open: readonly Definition[]): IfAbsent | undefined {
  // Inside another `P.lazy`, a circle may cut the answer short, so only the outermost keeps its own.
  if (open.length > 0) return open.includes(lazy) ? undefined : ifAbsentOf(lazy.target(), [...open, lazy]);
  return getOrCreate(ofLazies, lazy, () => ({ ifAbsent: ifAbsentOf(lazy.target(), [lazy]) })).ifAbsent;
}

const NONE_OPEN: readonly Definition[] = [];

/** It may run the function of a `P.lazy`. `open` is those that are being looked into. */
export function ifAbsentOf({ definition, traits }: Node, open = NONE_OPEN): IfAbsent | undefined {
  if (traits.ifAbsent !== undefined) return traits.ifAbsent;
  switch (definition.kind) {
    case undefined:
      return definition.rules && lastAmong(definition.rules, open);
    case 'enum':
    case 'json':
    case 'map':
    case 'record':
    case 'array':
    case 'tuple':
    case 'tagged':
      return undefined;
    case 'or':
      return lastAmong(definition.branches, open);
    case 'join':
      return ifBothAbsent(definition, ifAbsentOf(definition.left, open), ifAbsentOf(definition.right, open));
    case 'pipe':
      return (
        ifAbsentOf(definition.next, open) ??
        through(ifAbsentOf(definition.inner, open), definition.readsDefault, true)
      );
    case 'checked':
      return (
        ifAbsentOf(definition.check, open) ?? tested(ifAbsentOf(definition.inner, open), definition.check.run)
      );
    case 'nullable':
      return ifAbsentOf(definition.inner, open);
    case 'optional':
      return OPTIONAL;
    case 'refine':
      return tested(ifAbsentOf(definition.inner, open), definition.step);
    case 'transform':
      return through(
        ifAbsentOf(definition.inner, open),
        definition.step,
        definition.conversion.method === 'chain',
      );
    case 'lazy':
      return ofTarget(definition, open);
  }
}

export const isRequired = (node: Node): boolean => ifAbsentOf(node)?.kind === 'required';

export const hasDefault = (node: Node): boolean => ifAbsentOf(node)?.kind === 'default';
