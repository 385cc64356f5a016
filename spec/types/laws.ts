// The inferred type is true where two features meet.
import { expectTypeOf } from 'expect-type';
import * as E from 'fp-ts/lib/Either.js';
import { P, permit, type Decimal, type Parser, type ParserLike } from 'stronger-params';

const gives = <A>(parser: Parser<A>) => expectTypeOf<A>(parser.assert({}));
const withNull = <S extends ParserLike>(shape: S) => permit({}, shape, { allowNull: true });

interface Tree {
  name: string;
  price: Decimal;
  at: Date;
  note: unknown;
  next?: Tree;
  children: Tree[];
}
declare const tree: Parser<Tree>;
interface Point {
  x: number;
}
declare class Money {
  cents: number;
  plus(other: Money): Money;
}
declare const money: Parser<Money>;
const made = {
  money,
  point: P.id.transform((x): Point => ({ x })),
  custom: P.custom((): E.Either<string, Point> => E.right({ x: 1 })),
  any: P.anything,
};

// A deep partial
const patch = P.map({ tree, inline: { tree } }).partial({ deep: true }).assert({});
expectTypeOf(patch.tree!.name).toEqualTypeOf<string | undefined>();
expectTypeOf(patch.inline!.tree!.next!.price).toEqualTypeOf<Decimal | undefined>();
expectTypeOf(patch.tree!.at).toEqualTypeOf<Date | undefined>();
expectTypeOf(patch.tree!.children).toEqualTypeOf<Tree[] | undefined>();
gives(P.map({ made: P.map(made).nullable() }).partial({ deep: true })).toEqualTypeOf<{
  made?: { money?: Money; point?: Point; custom?: Point; any?: unknown } | null;
}>();

const open = P.map({ id: P.id.required() }).rest({ n: P.id.required() });
const rests = P.map({ open, nullable: open.nullable(), lazy: P.lazy(() => open), all: P.record(tree) });
const some = rests.partial({ deep: true }).assert({});
for (const found of [some.open!, some.nullable!, some.lazy!]) {
  expectTypeOf(found.id).toEqualTypeOf<number | undefined>();
  expectTypeOf(found.other).toEqualTypeOf<{ n: number }>();
}
expectTypeOf(some.lazy!.id).toEqualTypeOf<number | undefined>();
expectTypeOf(some.nullable!.id).toEqualTypeOf<number | undefined>();
expectTypeOf(some.all).toEqualTypeOf<Record<string, Tree> | undefined>();

// allowNull
expectTypeOf(withNull(tree).name).toEqualTypeOf<string | null>();
expectTypeOf(withNull([tree])[0].children![0].next!.at).toEqualTypeOf<Date | null>();
expectTypeOf(withNull(rests).all!.a.price).toEqualTypeOf<Decimal | null>();
expectTypeOf(withNull(open).id).toEqualTypeOf<number | null>();
expectTypeOf(withNull(open).other).toEqualTypeOf<{ n: number | null }>();
expectTypeOf(withNull([made])).toEqualTypeOf<
  { money?: Money | null; point?: Point | null; custom?: Point | null; any?: unknown }[]
>();

// Joined maps
const user = P.map({ id: P.id.required(), name: P.text.required() });
gives(user.pick('id').and(user.partial())).toEqualTypeOf<{ id: number; name?: string }>();
gives(P.and(user.partial(), user.pick('id'))).toEqualTypeOf<{ id: number; name?: string }>();
gives(P.map({ id: P.id.optional() }).and(user.refine(Boolean, 'no'))).toEqualTypeOf<{
  id: number;
  name: string;
}>();
gives(P.map({ n: P.id }).and(P.map({ n: P.id.default(3) }))).toEqualTypeOf<{ n: number }>();
gives(P.map({ n: P.id }).and(P.map({ n: P.id.default(null) }))).toEqualTypeOf<{ n: number | null }>();
gives(P.map({ n: P.id }).and(P.map({ n: P.string }))).toEqualTypeOf<{ n?: number | string }>();
P.tagged('type', {
  user: user.refine((own) => Boolean(expectTypeOf(own).toEqualTypeOf<{ id: number; name: string }>()), 'no'),
});

// A branch that declares its tag
const toggle = P.tagged('on', {
  true: { on: P.literal(true), n: P.id.required() },
  false: { on: P.boolean },
});
gives(toggle).toEqualTypeOf<{ on: true; n: number } | { on: false }>();
const toggled = toggle.assert({});
if (toggled.on) expectTypeOf(toggled.n).toEqualTypeOf<number>();
gives(
  P.tagged('v', {
    1: { v: P.id },
    2: {},
    a: { v: P.string },
    b: { v: P.string.transform((text) => text.toUpperCase()), n: P.id },
    yes: { v: P.boolean },
  }),
).toEqualTypeOf<{ v: 1 } | { v: '2' } | { v: 'a' } | { v: string; n?: number } | { v: boolean }>();
expectTypeOf(P.tagged('type', { open }).assert({}).type).toEqualTypeOf<'open'>();
