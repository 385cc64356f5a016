import { MAX_ISSUES } from '../issues/issue.js';
import type { ParseFailure } from '../issues/parse-failure.js';
import { JSON_TEXTS } from '../json/lost-digits.js';
import type { Definition } from '../parser/definition.js';
import type { Node } from '../parser/node.js';
import { partsOf } from '../parser/readers.js';
import { getOrCreate } from '../values/get-or-create.js';
import { isObject } from '../values/values.js';
import { FAILED, type Context, type Run } from './context.js';

// The branches of a union, and the sides of a join, read the same value. A memo lets them share what a
// callback or a `P.lazy` has made of it, so a callback runs once for a value and recursion takes linear time.

const withCallbacks = new WeakMap<Definition, { readonly found: boolean }>();

/** Whether a parser has a rule inside that a memo would keep. It runs no lazy parser's function. */
export function hasCallbacks({ definition }: Node): boolean {
  const { kind } = definition;
  if (kind === 'lazy' || kind === 'refine' || kind === 'transform' || kind === 'json') return true;
  if (kind === 'enum' || (kind === undefined && !definition.rules)) return definition.foreign !== undefined;
  return getOrCreate(withCallbacks, definition, () => ({ found: partsOf(definition).some(hasCallbacks) }))
    .found;
}

/** What a reading depends on, besides its rule, its value and the options of the call. */
interface Setting {
  readonly name: string | undefined;
  readonly digits: unknown;
  readonly flags: number;
}

/** What a reading has left in the context. */
interface Effects {
  readonly failure: ParseFailure;
  readonly warnings: readonly ParseFailure[] | undefined;
  readonly jsonTexts: readonly string[] | undefined;
}

/** One run of a rule. There may be one for every few bytes of a request, so what most lack stands apart. */
interface Reading {
  readonly rule: Run;
  readonly value: unknown;
  readonly setting: Setting | undefined;
  readonly result: unknown;
  readonly effects: Effects | undefined;
  readonly earlier: Reading | undefined;
}

/** How blanks are read, and whether there is room for more warnings. */
const flagsOf = ({ form, isInFormParser, warnings }: Context): number =>
  (form ? 1 : 0) | (isInFormParser ? 2 : 0) | ((warnings?.length ?? 0) < MAX_ISSUES ? 0 : 4);

function settingOf(context: Context, name: string | undefined): Setting | undefined {
  const { digits } = context;
  const flags = flagsOf(context);
  return name === undefined && digits === undefined && flags === 0 ? undefined : { name, digits, flags };
}

const isSameSetting = (one: Setting | undefined, other: Setting | undefined): boolean =>
  one?.name === other?.name && one?.digits === other?.digits && one?.flags === other?.flags;

const addedTo = <Item>(list: Item[] | undefined, start: number): Item[] | undefined =>
  list !== undefined && list.length > start ? list.slice(start) : undefined;

/** The readings of one place in the input. Equal values in two places share nothing. */
export class BranchMemo {
  size = 0;
  private latest: Reading | undefined = undefined;
  private children: Map<string | number, BranchMemo> | undefined = undefined;

  /** `encode` reads the parts of a wire back before the whole, so it finds their memos by object. */
  constructor(private readonly byObject?: Map<object, BranchMemo>) {}

  /** The memo of a value that is not reached through a key. */
  of(value: unknown): BranchMemo {
    const create = (): BranchMemo => new BranchMemo(this.byObject);
    return this.byObject && isObject(value) ? getOrCreate(this.byObject, value, create) : create();
  }

  /** The memo of the value under a key, if its parser has use for one. */
  under(key: string | number, node: Node, value: unknown): BranchMemo | undefined {
    return hasCallbacks(node)
      ? getOrCreate((this.children ??= new Map<string | number, BranchMemo>()), key, () => this.of(value))
      : undefined;
  }

  /** Runs a rule on a value, unless it has run here before. `sent` is what the value was made of. A
   * `P.lazy` is not kept alone, where nothing below it has a memo: to read that again costs less than to keep it. */
  once(
    rule: Run,
    value: unknown,
    context: Context,
    name: string | undefined,
    sent = value,
    isKeptAlone = true,
  ): unknown {
    const setting = settingOf(context, name);
    for (let known = this.latest; known !== undefined; known = known.earlier)
      if (known.rule === rule && Object.is(known.value, sent) && isSameSetting(known.setting, setting))
        return replayed(known, context);
    const warned = context.warnings?.length ?? 0;
    const texts = JSON_TEXTS.ifStarted(context)?.length ?? 0;
    const result = rule(value, context, name);
    if (!isKeptAlone && this.children === undefined) return result;
    const warnings = addedTo(context.warnings, warned);
    const jsonTexts = addedTo(JSON_TEXTS.ifStarted(context), texts);
    const effects =
      result === FAILED || warnings || jsonTexts
        ? { failure: context.failure, warnings, jsonTexts }
        : undefined;
    this.latest = { rule, value: sent, setting, result, effects, earlier: this.latest };
    this.size++;
    return result;
  }
}

function replayed({ result, effects }: Reading, context: Context): unknown {
  if (effects === undefined) return result;
  context.failure = effects.failure;
  context.warnings?.push(...(effects.warnings ?? []));
  for (const text of effects.jsonTexts ?? []) JSON_TEXTS.of(context).push(text);
  return result;
}

/** Runs a user's callback on what a parser has made of `sent`, once for each place in the input. */
export function runCallback(
  rule: Run,
  value: unknown,
  sent: unknown,
  context: Context,
  name?: string,
): unknown {
  return context.memo ? context.memo.once(rule, value, context, name, sent) : rule(value, context, name);
}

/** The rule of a parser that is a callback as a whole. */
export const once =
  (rule: Run): Run =>
  (value, context, name) =>
    runCallback(rule, value, value, context, name);

/** Runs a parser on what only stands for the value under a key: the key itself, or a blank's `null`. */
export function runUnder(
  key: string | number,
  node: Node,
  value: unknown,
  context: Context,
  name?: string,
): unknown {
  const { memo } = context;
  context.memo = memo?.under(key, node, value);
  const result = node.run(value, context, name);
  context.memo = memo;
  return result;
}
