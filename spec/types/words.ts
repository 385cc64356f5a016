import { expectTypeOf } from 'expect-type';
import { P, type Decimal, type Input, type Parser } from 'stronger-params';

const gives = <A>(parser: Parser<A>) => expectTypeOf<A>(parser.assert({}));

gives(P.unixMillis).toEqualTypeOf<Date>();

export const row = P.tuple(P.decimal(), { n: P.id.default(1) }, [P.text]);
gives(row.and(P.length(3))).toEqualTypeOf<[Decimal, { n: number }, string[]]>();
expectTypeOf<Input<typeof row>>().toEqualTypeOf<readonly [string, { n?: number }, readonly string[]]>();
// @ts-expect-error a tuple has items
P.tuple();

const rules = P.all(P.length({ min: 8 }), P.regexp(/\d/), P.wellFormed);
gives(rules).toEqualTypeOf<string>();
gives(P.enum('a', 'b').nullable().and(rules)).toEqualTypeOf<'a' | 'b' | null>();
gives(P.decimal().and(P.all(P.gte(1), P.length(4)))).toEqualTypeOf<Decimal>();
gives(P.string.and(P.all(P.id))).toEqualTypeOf<string>();
gives(P.all(P.id, P.stringLike)).toBeUnknown();
gives(P.map({ a: P.all(P.string.required(), rules) })).toEqualTypeOf<{ a: string }>();
// @ts-expect-error a number has no length
P.id.and(rules);

const user = P.map({ firstName: P.text.required(), age: P.id });
gives(user.keysSentAs('snake_case').exact().pick('firstName')).toEqualTypeOf<{ firstName: string }>();
user.keysSentAs((name) => name.toUpperCase());
// @ts-expect-error there is no such spelling
user.keysSentAs('camelCase');
