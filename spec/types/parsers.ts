import { expectTypeOf } from 'expect-type';
import * as E from 'fp-ts/lib/Either.js';
import type { UUID } from 'io-ts-types/lib/UUID.js';
import {
  check,
  P,
  parameters,
  permit,
  type Brand,
  type Decimal,
  type Infer,
  type Issues,
  type Parser,
  type PermitOptions,
} from 'stronger-params';

declare const params: unknown;

const order = permit(params, {
  id: P.id.required(),
  status: P.id.or(P.enum('open', 'closed')),
  quantity: P.integer.and(P.gte(1)).default(1),
  price: P.decimal(8, 2),
  lines: P.array(P.map({ sku: P.string.required() })),
});
expectTypeOf(order).toEqualTypeOf<{
  id: number;
  status?: number | 'open' | 'closed';
  quantity: number;
  price?: Decimal;
  lines?: { sku: string }[];
}>();

const field = <S extends Parser<unknown>>(a: S) => permit(params, { a });
const gives = <A>(parser: Parser<A>) => expectTypeOf<A>(parser.assert(params));

// Scalars and methods
gives(P.bigid).toEqualTypeOf<bigint>();
gives(P.uuidV4).toEqualTypeOf<UUID>();
gives(P.file).toEqualTypeOf<File>();
gives(P.json()).toBeUnknown();
gives(P.json({ a: P.id })).toEqualTypeOf<{ a?: number }>();
gives(P.enum(['a', 'b']).ignoreCase()).toEqualTypeOf<'a' | 'b'>();
gives(P.enum(1, 'a', true)).toEqualTypeOf<1 | 'a' | true>();
gives(P.enum(...(['a', 'b'] as ('a' | 'b')[]))).toEqualTypeOf<'a' | 'b'>();
gives(P.literal('a').nullable()).toEqualTypeOf<'a' | null>();
gives(P.custom((value) => (value ? E.right(new Set([1])) : E.left('no')))).toEqualTypeOf<Set<number>>();
gives(P.string.transform((text) => text.length)).toEqualTypeOf<number>();
gives(P.id.or(P.string).refine((value) => typeof value === 'string', 'no')).toEqualTypeOf<string>();
gives(P.id.brand<'UserId'>()).toEqualTypeOf<number & Brand<'UserId'>>();
expectTypeOf(P.enum('a', 'b').default('a').values).toEqualTypeOf<readonly ('a' | 'b')[]>();
expectTypeOf(P.id.parse).returns.toEqualTypeOf<E.Either<Issues, number>>();
expectTypeOf(E.chain(P.id.parse)(E.right('1'))).toEqualTypeOf<E.Either<Issues, number>>();

// Presence
expectTypeOf(field(P.checkbox)).toEqualTypeOf<{ a: boolean }>();
expectTypeOf(field(P.id.default(null))).toEqualTypeOf<{ a: number | null }>();
expectTypeOf(field(P.decimal().default('0'))).toEqualTypeOf<{ a: Decimal }>();
expectTypeOf(field(P.uuid.default(() => crypto.randomUUID()))).toEqualTypeOf<{ a: UUID }>();
expectTypeOf(field(P.array(P.enum('x')).default([]))).toEqualTypeOf<{ a: 'x'[] }>();
expectTypeOf(field(P.id.required().and(P.gte(0)).transform(String).describe('').sensitive())).toEqualTypeOf<{
  a: string;
}>();
expectTypeOf(field(P.nil.or(P.id.required()))).toEqualTypeOf<{ a: number | null }>();
expectTypeOf(field(P.or(P.nil, P.id.required(), P.string))).toEqualTypeOf<{ a: number | string | null }>();
expectTypeOf(field(P.or(P.nil, P.id))).toEqualTypeOf<{ a?: number | null }>();
expectTypeOf(field(P.and(P.string, P.id.required(), P.gte(1)))).toEqualTypeOf<{ a: number }>();

// Checks
gives(P.decimal().and(P.gte('0.01'))).toEqualTypeOf<Decimal>();
gives(P.id.nullable().and(P.between(1, 2n))).toEqualTypeOf<number | null>();
gives(P.date.and(P.lt(new Date()))).toEqualTypeOf<Date>();
gives(P.enum('a', 'bb').and(P.length(1).or(P.length(2)).and(P.wellFormed).message('no'))).toEqualTypeOf<
  'a' | 'bb'
>();
gives(P.id.and(P.or(P.lt(1), P.and(P.gt(5), P.lt(9))))).toEqualTypeOf<number>();
gives(P.array(P.id).and(P.length({ min: 1 }))).toEqualTypeOf<number[]>();
gives(P.file.and(P.mediaType('image/*')).and(P.byteLength({ max: 1 }))).toEqualTypeOf<File>();
gives(P.anything.and(P.gte(0))).toBeUnknown();
gives(P.gte(0)).toEqualTypeOf<number | bigint | string>();
gives(P.string.and(P.id)).toEqualTypeOf<number>();

// Structures
const user = P.map({ id: P.id.required(), name: P.string, tags: [P.string], box: P.checkbox });
const [a, b, c] = [
  P.map({ a: P.id.required() }),
  P.map({ b: P.id }),
  P.map({ c: P.string.required() }),
] as const;
gives(user).toEqualTypeOf<{ id: number; name?: string; tags?: string[]; box: boolean }>();
gives(user.describe('').pick('id', 'name').strict()).toEqualTypeOf<{ id: number; name?: string }>();
gives(user.omit('tags', 'name').partial()).toEqualTypeOf<{ id?: number; box?: boolean }>();
gives(a.merge({ a: P.string }).merge(b)).toEqualTypeOf<{ a?: string; b?: number }>();
gives(user.shape.tags).toEqualTypeOf<string[]>();
gives(a.and(b)).toEqualTypeOf<{ a: number; b?: number }>();
gives(a.and(P.map({ a: P.gte(0) }))).toEqualTypeOf<{ a: number }>();
gives(P.and(a, b, c).omit('b')).toEqualTypeOf<{ a: number; c: string }>();
gives(a.or(c).and(b)).toEqualTypeOf<{ a: number; b?: number } | { c: string; b?: number }>();
gives(b.and(P.or(a, c))).toEqualTypeOf<{ a: number; b?: number } | { c: string; b?: number }>();
gives(a.transform(Object.keys).and(P.length(1))).toEqualTypeOf<string[]>();
gives(P.list({ a: P.id })).toEqualTypeOf<{ a?: number }[]>();
gives(P.record(P.id)).toEqualTypeOf<Record<string, number>>();
gives(P.record([P.id], P.enum('a', 'b'))).toEqualTypeOf<Partial<Record<'a' | 'b', number[]>>>();

interface Tree {
  children?: Tree[];
}
const tree: Parser<Tree> = P.lazy(() => P.map({ children: [tree] }));
gives(tree).toEqualTypeOf<Tree>();

export const shape = { ids: [P.id], owner: { name: P.string.required() } };
expectTypeOf<Infer<typeof shape>>().toEqualTypeOf<{ ids?: number[]; owner?: { name: string } }>();

function page<A>(item: Parser<A>): Parser<{ items: A[]; next?: string }> {
  return P.map({ items: P.array(item).required(), next: P.string });
}
gives(page(a)).toEqualTypeOf<{ items: { a: number }[]; next?: string }>();
export const positive = <A extends number>(parser: Parser<A>): Parser<A> => parser.refine((n) => n > 0, 'no');
export const wider: Parser<number | string>[] = [P.id, P.id.required(), P.enum('a'), P.decimal()];
gives({ ...P, id: P.string }.id).toEqualTypeOf<string>();

// Options
const nullable = {
  a: P.id.required(),
  b: { at: P.date.required() },
  list: [{ file: P.file }],
  all: P.record(P.id),
};
expectTypeOf(permit(params, nullable, { allowNull: true })).toEqualTypeOf<{
  a: number | null;
  b?: { at: Date | null } | null;
  list?: { file?: File | null }[] | null;
  all?: Record<string, number> | null;
}>();
declare const options: PermitOptions;
expectTypeOf(permit(params, a, options)).toEqualTypeOf<{ a: number }>();
expectTypeOf(permit(params, [P.id], { onInvalid: ({ label }) => (label ? 'log' : 'raise') })).toEqualTypeOf<
  number[]
>();
expectTypeOf(check(params, a, { allowNull: true })).toEqualTypeOf<E.Either<Issues, { a: number | null }>>();
expectTypeOf(parameters(params, { allowNull: true }).require('x').permit(a)).toEqualTypeOf<{
  a: number | null;
}>();
expectTypeOf(parameters(params).permit(a, { unknown: 'reject' })).toEqualTypeOf<{ a: number }>();

// @ts-expect-error a string cannot be compared
P.string.and(P.gte(0));
// @ts-expect-error nor through P.and
P.and(P.string, P.gte(0));
// @ts-expect-error a number has no length
P.id.and(P.length(1));
// @ts-expect-error a date needs a date as its bound
P.date.and(P.gte(0));
// @ts-expect-error a map has no length
a.and(P.length(1));
// @ts-expect-error a default has the type of its field
P.id.default('1');
// @ts-expect-error and is a member of its enum
P.enum('a').default('b');
// @ts-expect-error an enum has members
P.enum();
// @ts-expect-error a builder must be called
permit(params, { ids: P.array });
// @ts-expect-error undefined is no parser
permit(params, { id: undefined });
// @ts-expect-error there is no such field
user.pick('nmae');
// @ts-expect-error there is no such policy
permit(params, a, { onInvalid: 'warn' });
// @ts-expect-error there is no such option
permit(params, a, { oninvalid: 'log' });
// @ts-expect-error check logs nothing
check(params, a, { unknown: 'warn' });
// @ts-expect-error an undeclared key is not in the result
export const admin: unknown = order.admin;
// @ts-expect-error only the parser makes a decimal
export const price: Decimal = '1.00';
// @ts-expect-error brands do not mix
export const other: number & Brand<'ShopId'> = P.id.brand<'UserId'>().assert(1);
// @ts-expect-error a parser of more is no parser of less
export const narrower: Parser<number> = P.id.nullable();

expectTypeOf(P.id.required().optional().assert(1)).toEqualTypeOf<number | undefined>();
expectTypeOf(P.form({ a: P.id.default(1).optional(), b: [P.id] }).assert({})).toEqualTypeOf<{
  a?: number | undefined;
  b?: number[];
}>();
expectTypeOf(
  P.map({ address: { zip: P.id.required() } })
    .shape.address.partial()
    .assert({}),
).toEqualTypeOf<{ zip?: number }>();
