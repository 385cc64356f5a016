import { typed } from '../../core/call/boundary.js';
import { because, notAllowed, notScalar } from '../../core/issues/issue-template.js';
import type { IssueFacts } from '../../core/issues/issue.js';
import type { DefinitionOf, InlineTest } from '../../core/parser/definition.js';
import { createNode, type Node } from '../../core/parser/node.js';
import { NO_TRAITS } from '../../core/parser/traits.js';
import { mistake } from '../../core/text/mistakes.js';
import { AS_TEXT, type JsonSchema, type JsonType } from '../../core/types/json-schema.js';
import type { EnumParser, Member, Parser } from '../../core/types/parser.js';
import { isArray, isPlainObject, ownValue } from '../../core/values/values.js';
import { withShadowsOf } from '../../engine/shadow.js';
import { anyOf, asJson } from '../../schema/combine.js';
import { asWritten, isHuge, isPrintedDouble, withoutExponent } from '../numbers/as-written.js';
import { ParserObject } from '../parser-object.js';
import { scalarText } from './strings.js';

const MAX_MEMBERS_LISTED = 20;
// A short enum is searched in turn, so that one that a handler builds needs no table for an exact member.
const MAX_MEMBERS_SCANNED = 12;

function listMembers(members: readonly unknown[]): string {
  const shown = members
    .slice(0, MAX_MEMBERS_LISTED)
    .map((member) => (typeof member === 'string' ? JSON.stringify(member) : String(member)));
  if (members.length > MAX_MEMBERS_LISTED) shown.push(`and ${members.length - MAX_MEMBERS_LISTED} more`);
  return `${members.length > 1 ? 'one of ' : ''}${shown.join(', ')}`;
}

interface Lookup {
  readonly exact: ReadonlySet<unknown>;
  readonly byText: ReadonlyMap<string, unknown>;
  /** `undefined` for a spelling that several members have, which therefore means none of them. */
  readonly byLowerCase: ReadonlyMap<string, unknown>;
}

function lookupOf(members: readonly unknown[]): Lookup {
  const byText = new Map(members.toReversed().map((member) => [String(member), member]));
  const byLowerCase = new Map<string, unknown>();
  for (const [text, member] of byText) {
    byLowerCase.set(text.toLowerCase(), byLowerCase.has(text.toLowerCase()) ? undefined : member);
  }
  return { exact: new Set(members), byText, byLowerCase };
}

function memberSpelled(text: string, { byText, byLowerCase }: Lookup, ignoreCase: boolean): unknown {
  return byText.has(text) || !ignoreCase ? byText.get(text) : byLowerCase.get(text.toLowerCase());
}

const withoutSpaces = (message: string): string => `${message}, without spaces around it`;

function jsonTypeOf(member: unknown): JsonType {
  if (typeof member === 'number') return Number.isInteger(member) ? 'integer' : 'number';
  if (typeof member === 'boolean') return 'boolean';
  return member === null ? 'null' : 'string';
}

function membersSchema(members: readonly unknown[]): JsonSchema {
  const types = [...new Set(members.map(jsonTypeOf))];
  return anyOf(
    types.map((type) => {
      const values = [...new Set(members.filter((member) => jsonTypeOf(member) === type).map(asJson))];
      if (type === 'null') return { type };
      const asText = `^(?:${values.map((value) => String(value).replace(/[.+]/g, '\\$&')).join('|')})$`;
      return {
        type,
        ...(members.length === 1 ? { const: values[0] } : { enum: values }),
        [AS_TEXT]: type === 'string' ? undefined : asText,
      };
    }),
  );
}

export function membersDefinition(
  code: string,
  members: readonly unknown[],
  ignoreCase: boolean,
): DefinitionOf<'enum'> {
  const expects = (): string => listMembers(members);
  const isShort = members.length <= MAX_MEMBERS_SCANNED;
  const facts = (): IssueFacts => ({ values: typed<Member[]>(members.slice()) });
  let lookup: Lookup | undefined;
  // A number is left to `run`, which gives the member 0 for -0.
  const inline: InlineTest = (value, refer) =>
    members
      .map((member) => (typeof member === 'number' ? 'false' : `${value} === ${refer(member)}`))
      .join(' || ');
  return {
    run: (value, context) => {
      const written = asWritten(value, context);
      // A member such as 0.30000000000000004 is meant by the digits that it is printed with.
      const isAsPrinted =
        written === value ||
        isHuge(value, written) ||
        written === withoutExponent(String(value)) ||
        isPrintedDouble(value, written);
      const sent = isAsPrinted ? value : written;
      if (isShort) for (const member of members) if (member === sent) return member;
      lookup ??= lookupOf(members);
      if (sent !== 0 && lookup.exact.has(sent)) return sent;
      const text = scalarText(written);
      if (text === undefined) return context.fail(notScalar(code, expects, facts), value);
      const member = memberSpelled(text, lookup, ignoreCase);
      if (member !== undefined) return member;
      // Only the text of a number or boolean may have white space around it.
      const padded = memberSpelled(text.trim(), lookup, ignoreCase);
      if (padded !== undefined && typeof padded !== 'string') return padded;
      const issue = notAllowed(code, expects, facts);
      return context.fail(padded === undefined ? issue : because(issue, 'spaces', withoutSpaces), value);
    },
    expects,
    schema: () => membersSchema(members),
    inline: isShort ? inline : undefined,
    readsDigits: true,
    keepsText: ignoreCase || typeof members[0] !== 'string' ? undefined : 'whole',
    kind: 'enum',
    members,
    isTag: false,
  };
}

function ignoringCase(node: Node): Node {
  const { definition, traits } = node;
  if (definition.kind !== 'enum') return node;
  const made = { ...membersDefinition('enum', definition.members, true), named: definition.named };
  return withShadowsOf(createNode(definition.rewrap?.(made) ?? made, traits), [node], ignoringCase);
}

class EnumObject extends ParserObject {
  protected override like(node: Node): ParserObject {
    return new EnumObject(node);
  }

  get values(): readonly unknown[] {
    const { definition } = this.node;
    return Object.freeze(definition.kind === 'enum' ? definition.members.slice() : []);
  }

  ignoreCase(): EnumObject {
    return new EnumObject(ignoringCase(this.node));
  }
}

function requireMember(what: string, member: unknown): void {
  const type = typeof member;
  if (
    type === 'string' ||
    type === 'boolean' ||
    type === 'bigint' ||
    member === null ||
    Number.isFinite(member)
  )
    return;
  throw mistake(what, 'a string, finite number, bigint, boolean or null', member);
}

function membersIn(given: unknown): readonly unknown[] {
  if (isArray(given)) return given.slice();
  if (!isPlainObject(given)) return [given];
  // For `Low = 0`, TypeScript also writes `0: 'Low'`.
  const isReverseName = ([key, value]: [string, unknown]): boolean => {
    const number = typeof value === 'string' ? ownValue(given, value) : undefined;
    return typeof number === 'number' && String(number) === key;
  };
  return [...new Set(Object.entries(given).flatMap((entry) => (isReverseName(entry) ? [] : [entry[1]])))];
}

/** Reads one of these values, or a scalar with the same text: `P.enum(1, 2)` reads `'1'` as `1`. */
export function enumeration<const T extends readonly Member[]>(
  ...values: T & (T extends readonly [] ? never : unknown)
): EnumParser<T[number], 'optional'>;
/** Reads one of the values in this array, or a scalar with the same text. */
export function enumeration<const A extends Member>(values: readonly A[]): EnumParser<A, 'optional'>;
/** Reads one of the values of a TypeScript enum or an `as const` object, or a scalar with the same text. */
export function enumeration<const T extends Readonly<Record<string, Member>>>(
  object: T,
): EnumParser<T[keyof T], 'optional'>;
export function enumeration(...given: readonly unknown[]): EnumParser<Member, 'optional'> {
  const members = given.length === 1 ? membersIn(given[0]) : given;
  if (members.length === 0) throw new TypeError('P.enum needs at least one member');
  for (const member of members) requireMember('A member of P.enum', member);
  return typed(new EnumObject(createNode(membersDefinition('enum', members, false), NO_TRAITS, [])));
}

/** Reads this one value, or a scalar with the same text: `P.literal(true)` reads `'true'`. */
export function literal<const A extends Member>(value: A): Parser<A, 'optional'> {
  requireMember('The value of P.literal', value);
  return typed(new ParserObject(createNode(membersDefinition('literal', [value], false))));
}
