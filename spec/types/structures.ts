import { expectTypeOf } from 'expect-type';
import { fieldErrors, P, type Decimal, type Infer, type Issue, type Parser } from 'stronger-params';
import { errorHandler } from 'stronger-params/express';

enum Level {
  Low,
  High,
}
const COLORS = { Red: 'red', Blue: 'blue' } as const;
const scalars = P.map({
  text: P.text,
  dry: P.flag,
  day: P.plainDate,
  time: P.plainTime,
  level: P.enum(Level),
  color: P.enum(COLORS),
});
expectTypeOf(scalars.assert({})).toEqualTypeOf<{
  dry: boolean;
  text?: string;
  day?: string;
  time?: string;
  level?: Level;
  color?: 'red' | 'blue';
}>();

const lines = P.array({ sku: P.string, n: P.id });
expectTypeOf(lines.and(P.unique).and(P.uniqueBy('sku')).assert([])).toEqualTypeOf<
  { sku?: string; n?: number }[]
>();
// @ts-expect-error no such field
lines.and(P.uniqueBy('skus'));
// @ts-expect-error no array
P.string.and(P.unique);

const signup = P.map({ email: P.email.required(), password: P.string.required(), again: P.string });
const checked = signup.refine(
  (value) => {
    expectTypeOf(value).toEqualTypeOf<{ password: string; again?: string }>();
    return value.password === value.again;
  },
  'must match',
  { path: ['again'], code: 'mismatch', needs: ['password', 'again'] },
);
expectTypeOf(checked.assert({})).toEqualTypeOf<Infer<typeof signup>>();
signup.refine(({ email }) => email !== '', 'no', { path: ['email'] });
// @ts-expect-error it is not among the needs
signup.refine(({ email }) => email !== '', 'no', { needs: ['password'] });
// @ts-expect-error no such field
signup.refine(() => true, 'no', { needs: ['agian'] });
// @ts-expect-error no map
P.id.refine(() => true, 'no', { needs: [] });

const payment = P.tagged('type', {
  card: { number: P.string.required() },
  bank: P.map({ iban: P.string }),
  cash: {},
});
expectTypeOf(payment.assert({})).toEqualTypeOf<
  { type: 'card'; number: string } | { type: 'bank'; iban?: string } | { type: 'cash' }
>();
expectTypeOf(payment.and(P.map({ n: P.id.required() })).assert({}).n).toEqualTypeOf<number>();
// @ts-expect-error no map
P.tagged('type', { a: P.id });

const address = P.map({ street: P.string.required(), at: P.date.required() });
const user = P.map({
  home: address.required(),
  work: address.nullable(),
  inline: { n: P.id.required() },
  all: [address],
  payment,
  price: P.decimal(),
});
expectTypeOf(user.partial({ deep: true }).omit('price').assert({})).toEqualTypeOf<{
  home?: { street?: string; at?: Date };
  work?: { street?: string; at?: Date } | null;
  inline?: { n?: number };
  all?: Infer<typeof address>[];
  payment?: Infer<typeof payment>;
}>();
expectTypeOf(user.partial({ deep: true }).assert({}).price).toEqualTypeOf<Decimal | undefined>();

const filters = P.map({ q: P.string }).rest(P.id, P.regexp(/_gte$/));
for (const found of [
  filters.assert({}),
  filters.partial().required().assert({}),
  P.map({}).merge(filters).assert({}),
  P.map({}).and(filters).assert({}),
]) {
  expectTypeOf(found.q).toEqualTypeOf<string | undefined>();
  expectTypeOf(found.age_gte).toExtend<number | undefined>();
}
// @ts-expect-error a map without rest has no other keys
void signup.merge(address).assert({}).other;

const renamed = P.map({ firstName: P.string.required().sentAs('first_name') }).named('Person');
expectTypeOf(renamed.partial().assert({})).toEqualTypeOf<{ firstName?: string }>();
export const asParser: Parser<{ firstName: string }> = renamed;

const own: Issue = { kind: 'incorrect', code: 'taken', path: [], message: 'is taken' };
fieldErrors([own], ({ facts }) => facts.missed);
errorHandler({
  status: 422,
  translate: ({ facts }, [language]) => (language === 'de' ? `${String(facts.min)}` : undefined),
});
