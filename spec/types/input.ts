import { expectTypeOf } from 'expect-type';
import * as E from 'fp-ts/lib/Either.js';
import { DateFromISOString } from 'io-ts-types/lib/DateFromISOString.js';
import type { UUID } from 'io-ts-types/lib/UUID.js';
import {
  P,
  type Brand,
  type Decimal,
  type Infer,
  type Input,
  type MapLike,
  type MapParser,
  type Parser,
  type ParserLike,
} from 'stronger-params';
import { fromCodec } from 'stronger-params/io-ts';
import { z } from 'zod';

declare function inputOf<S extends ParserLike>(shape: S): Input<S>;
declare function write<S extends ParserLike>(value: Input<S>, shape: S): void;
const takes = <S extends ParserLike>(shape: S) => expectTypeOf(inputOf(shape));

const product = {
  id: P.bigid.required(),
  key: P.uuid.required().sentAs('product_key'),
  price: P.decimal().required(),
  perPage: P.id.default(20),
  sold: P.checkbox,
  at: P.date.nullable(),
  photo: P.file,
  parts: [{ name: P.nonEmptyString.required(), n: P.id.default(1) }],
  byCode: P.record(P.list(P.decimal())),
};
interface Product {
  id: bigint;
  key: string;
  price: string;
  perPage?: number;
  sold?: boolean;
  at?: Date | null;
  photo?: File;
  parts?: readonly { name: string; n?: number }[];
  byCode?: Record<string, readonly string[]>;
}
takes(product).toEqualTypeOf<Product>();
takes(P.map(product)).toEqualTypeOf<Product>();
takes(P.form(product).strict().named('Product').required()).toEqualTypeOf<Product>();
takes(P.array(product).and(P.length(1))).toEqualTypeOf<readonly Product[]>();
takes(P.json(product).nullable()).toEqualTypeOf<Product | null>();
takes(P.lazy(() => product)).toEqualTypeOf<Product>();
takes(P.from(P.map(product))).toEqualTypeOf<Product>();
takes(P.map(product).refine(() => true, 'no')).toEqualTypeOf<Product>();
takes(P.map(product).pick('id', 'perPage')).toEqualTypeOf<{ id: bigint; perPage?: number }>();
takes(P.map(product).partial()).toEqualTypeOf<Partial<Product>>();
write(P.map(product).assert({}), product);
write({ id: 1n, key: '', price: '', parts: [{ name: 'a' }] } as const, product);
// @ts-expect-error a required field is missing
write({ key: '', price: '' }, product);
// @ts-expect-error values are typed
write({ id: '1', key: '', price: '' }, product);

// Scalars
takes(P.anything).toBeUnknown();
takes(P.enum('a', 'b').default('a')).toEqualTypeOf<'a' | 'b'>();
takes(P.id.brand<'UserId'>()).toEqualTypeOf<number & Brand<'UserId'>>();
takes(P.uuid.brand<'UserId'>()).toEqualTypeOf<UUID & Brand<'UserId'>>();
takes(P.string.and(P.id)).toEqualTypeOf<number>();
takes(P.custom(() => E.right(new Set([1])))).toEqualTypeOf<Set<number>>();
takes(fromCodec(DateFromISOString)).toEqualTypeOf<Date>();
takes(P.from(z.string().transform(Number))).toEqualTypeOf<string>();
takes(P.from(z.coerce.number())).toEqualTypeOf<number>();

// Presence
takes({ a: P.id.default(1).required() }).toEqualTypeOf<{ a: number }>();
takes({ a: P.id.required().default(1) }).toEqualTypeOf<{ a?: number }>();
takes({ a: P.id.default(1).and(P.gte(1)).nullable().describe('') }).toEqualTypeOf<{ a?: number | null }>();
takes({ a: P.or(P.nil, P.id.default(1)), b: P.nil.or(P.id.required()) }).toEqualTypeOf<{
  a?: number | null;
  b: number | null;
}>();
takes({ a: P.anything.required(), b: P.anything.default(1) }).toEqualTypeOf<{ a: unknown; b?: unknown }>();
takes({ a: P.map({ b: P.id }).default({}) }).toEqualTypeOf<{ a?: { b?: number } }>();

// Conversions
interface Money {
  cents: number;
  tags: string[];
}
const money = (cents: number): Money => ({ cents, tags: [] });
const oneWay = P.id.transform(money);
const bothWays = P.id.transform(money, ({ cents }) => cents);
const even = (n: number) => (n % 2 === 0 ? E.right(money(n)) : E.left('must be even'));
takes(oneWay).toEqualTypeOf<number>();
takes(bothWays).toEqualTypeOf<Money>();
takes(P.id.chain(even)).toEqualTypeOf<number>();
takes(P.id.chain(even, ({ cents }) => cents)).toEqualTypeOf<Money>();
expectTypeOf(P.id.chain(even).assert(2)).toEqualTypeOf<Money>();
takes(oneWay.transform(String).brand<'Text'>()).toEqualTypeOf<number>();
takes(bothWays.transform(String)).toEqualTypeOf<Money>();
takes(P.anything.transform(String)).toBeUnknown();
takes(P.decimal().transform(Number, (n) => n.toFixed(2))).toEqualTypeOf<number>();
takes(P.boolean.transform(String).and(P.id)).toEqualTypeOf<boolean>();
takes(P.and(P.string, oneWay)).toEqualTypeOf<number>();
takes(P.string.or(oneWay)).toEqualTypeOf<string | number>();
takes(P.or(P.decimal(), bothWays, P.nil)).toEqualTypeOf<string | Money | null>();
takes({ a: [oneWay], b: P.id.default(1).transform(money) }).toEqualTypeOf<{
  a?: readonly number[];
  b?: number;
}>();
takes(P.map(product).transform(({ id }) => id)).toEqualTypeOf<Product>();
P.enum('a', 'b').transform(
  (letter) => letter === 'a',
  (isA) => (isA ? 'a' : 'b'),
);
// @ts-expect-error back gives what the parser before it takes
P.id.transform(money, String);

// Joins, unions and other keys
const [sized, needy] = [P.map({ n: P.id.default(1), m: oneWay }), P.map({ n: P.id.required() })] as const;
takes(sized.and(needy)).toEqualTypeOf<{ n?: number; m?: number }>();
takes(P.and(needy, sized)).toEqualTypeOf<{ n?: number; m?: number }>();
takes(needy.and(needy.partial())).toEqualTypeOf<{ n: number }>();
takes(P.map({ id: P.uuid }).and(P.lazy(() => sized))).toEqualTypeOf<{
  id?: string;
  n?: number;
  m?: number;
}>();
takes(needy.nullable().and(P.map({ id: P.uuid }))).toEqualTypeOf<{ n: number; id?: string }>();
takes(sized.merge(needy)).toEqualTypeOf<{ n: number; m?: number }>();
takes(sized.or(needy)).toEqualTypeOf<{ n?: number; m?: number } | { n: number }>();
takes(P.map({ id: P.uuid }).and(P.tagged('on', { true: { on: P.boolean }, some: sized }))).toEqualTypeOf<
  { id?: string; on: true } | { id?: string; on: 'some'; n?: number; m?: number }
>();
takes(P.map({ a: P.map({ b: oneWay.required() }).nullable() }).partial({ deep: true })).toEqualTypeOf<{
  a?: { b?: number } | null;
}>();
const filters = P.map({ q: P.string.required() }).rest(oneWay);
write({ q: 'a', age: 3 }, filters);
write({ q: 'a', age: 3 }, P.map({}).merge(filters).and(sized));
// @ts-expect-error neither a field nor the rest takes it
write({ q: 'a', age: true }, filters);
// @ts-expect-error a field keeps its own type
write({ q: 1 }, filters);

// Recursion
interface Tree {
  price: Decimal;
  children?: Tree[];
}
interface TreeInput {
  price: string;
  children?: readonly TreeInput[];
}
const tree: Parser<Tree> = P.lazy(() => ({ price: P.decimal().required(), children: [tree] }));
takes(tree).toExtend<TreeInput>();
write({ price: '1', children: [{ price: '2', children: [] }] } as TreeInput, tree);
// @ts-expect-error at any depth
write({ price: '1', children: [{ price: 2 }] }, tree);

interface Menu {
  size: number;
  next?: Menu;
}
const menu: Parser<Menu, 'optional', Partial<Menu>> = P.lazy(() => ({ size: P.id.default(1), next: menu }));
write({}, menu);

type Json = string | Json[] | { [key: string]: Json };
const json: Parser<Json> = P.lazy(() => P.or(P.string, P.array(json), P.record(json)));
write({ a: ['b', { c: [] }] } as const, json);

// What `encode` takes has no say in what may be assigned.
export const annotated: [Parser<Money>, Parser<Money, 'present'>, Parser<Infer<typeof product>>] = [
  oneWay,
  P.id.default(1).transform(money),
  P.map(product),
];
export const maps: [MapLike<{ n: number }>, MapParser<{ n: Parser<number, 'present'> }>] = [
  sized,
  sized.pick('n'),
];
export const alike: [typeof oneWay, typeof sized.shape.n] = [bothWays, P.id.required()];
takes({ a: annotated[1] }).toEqualTypeOf<{ a: { cents: number; tags: readonly string[] } }>();
