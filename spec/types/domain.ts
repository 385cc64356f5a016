import { expectTypeOf } from 'expect-type';
import type { Either } from 'fp-ts/lib/Either.js';
import { make, P, type Decimal, type Infer, type Issues } from 'stronger-params';

const invoice = P.map({ id: P.id.brand<'Id'>().required(), total: P.decimal().default('0') });
const id = invoice.shape.id.assert(1);
expectTypeOf(make({ id, total: '1.00' }, invoice)).toEqualTypeOf<Either<Issues, Infer<typeof invoice>>>();
expectTypeOf(make({ a: '1' }, { a: P.decimal() })).toEqualTypeOf<Either<Issues, { a?: Decimal }>>();
// @ts-expect-error -- the id is required
make({}, invoice);
// @ts-expect-error -- and must have its brand, which keeps it apart from other ids
make({ id: 1 }, invoice);

expectTypeOf(invoice.ownNames()).toEqualTypeOf<typeof invoice>();
expectTypeOf(P.form(invoice)).toEqualTypeOf<typeof invoice>();
const refined = invoice.refine(() => true, 'no');
expectTypeOf(P.form(refined)).toEqualTypeOf<typeof refined>();
// @ts-expect-error -- no map
P.form(P.id);

declare const today: string;
expectTypeOf(P.plainDate.and(P.gte('2026-01-01')).assert('')).toEqualTypeOf<string>();
P.plainTime.and(P.between('09:00', '17:30:00'));
P.plainDate.and(P.lte(today)).and(P.between('2000-01-01', today));
P.decimal().and(P.gte(today)).and(P.between('-1.5', today));
// @ts-expect-error -- a day is no bound of a number
P.id.and(P.gte('2026-01-01'));
// @ts-expect-error -- nor of a Date
P.date.and(P.gte('2026-01-01'));
// @ts-expect-error -- nor is a number one of a day
P.plainDate.and(P.gte('1'));
// @ts-expect-error -- it needs a scheme
P.urlWith();
