import { check, P, permit } from 'stronger-params';
import { issues, logged, mistake, nest, same, table } from '../../support/cases.js';

const payment = P.tagged('type', {
  card: { number: P.string.required() },
  bank: P.map({ iban: P.string.required() }).refine(({ iban }) => iban !== 'bad', 'no', { path: ['iban'] }),
  2: {},
});

table('P.tagged', payment, ({ reads, refuses }) => {
  reads({ type: 'bank', iban: 'x', number: '1' }, { type: 'bank', iban: 'x' });
  reads({ type: 2 }, { type: '2' });
  refuses({}, 'missing type');
  for (const type of ['cash', 'constructor', '__proto__', 'Card'])
    refuses({ type }, 'incorrect type', /one of "2", "card", "bank"/);
  for (const type of [null, ['card'], {}]) refuses({ type }, 'invalid type');
  refuses({ type: 'card' }, 'missing number');
  refuses({ type: 'bank', iban: 'bad' }, 'incorrect iban');
  refuses([], 'invalid', /an object/);
});

describe('P.tagged', () => {
  it('declares its tag, and only the keys of the chosen branch', () =>
    same(issues(check({ type: 'card', number: '1', iban: 'x' }, payment, { unknown: 'reject' })), [
      'unrecognized iban',
    ]));

  it('reads forms', () => {
    same(permit(new URLSearchParams('pay.type=card&pay.number=1'), { pay: payment }), {
      pay: { type: 'card', number: '1' },
    });
    same(issues(check(new URLSearchParams('type='), payment)), ['missing type']);
    const form = P.tagged('kind', { a: P.form({ ids: [P.id] }) });
    same(form.assert(new URLSearchParams('kind=a&ids=1')), { kind: 'a', ids: [1] });
  });

  it('joins with a map, and nests', () => {
    same(payment.and(P.map({ n: P.id })).assert({ type: '2', n: '1' }), { type: '2', n: 1 });
    const outer = P.tagged('mode', { pay: payment, free: {} });
    same(outer.assert({ mode: 'pay', type: 'card', number: '1' }), {
      mode: 'pay',
      type: 'card',
      number: '1',
    });
  });

  it('still reads the joined fields, and the rules on them, when the tag is unknown', () => {
    const common = P.map({ name: P.text.required(), a: P.id, b: P.id }).refine(({ a, b }) => a === b, 'no', {
      path: ['b'],
      needs: ['a', 'b'],
    });
    const sent = { a: '1', b: 2, number: '1' };
    for (const form of [common.and(payment), payment.and(common)]) {
      same(issues(check(sent, form, { unknown: 'reject' })).sort(), [
        'incorrect b',
        'missing name',
        'missing type',
      ]);
      same(logged({ ...sent, type: 'cash' }, form).value, { type: 'cash', a: 1, b: 2 });
    }
  });

  it('reports its tag once, and takes a message for it', () => {
    same(issues(P.map({ type: P.string.required() }).and(payment).parse({})), ['missing type']);
    const worded = payment.message('must be chosen');
    same(
      [{}, { type: 'card' }].map((sent) => worded.parse(sent).left[0].message),
      ['must be chosen', 'is required'],
    );
  });

  it('contains itself through P.lazy, to the limit', () => {
    const term = P.tagged('op', { not: { of: P.lazy(() => term) }, yes: {} });
    const negated = (levels) => nest(levels, (of) => ({ op: 'not', of }), { op: 'yes' });
    same(term.assert(negated(200)), negated(200));
    same(term.parse(negated(5000)).left[0].kind, 'limit');
  });

  it('goes on with the branch, or else the tag alone, in log-only mode', () => {
    same(logged({ type: 'card', number: 1, admin: true }, payment).value, { type: 'card', number: 1 });
    same(logged({ type: 'cash', number: '1', admin: true }, payment).value, { type: 'cash' });
    same(logged({ type: { admin: true } }, payment).value, {});
    same(logged({ type: 'cash', sum: 1 }, payment, { unknown: 'keep' }).value, { type: 'cash', sum: 1 });
  });

  it('lets no unknown tag get around an enforced field', () => {
    const guarded = P.tagged('type', { a: { id: P.id.required().enforce() }, b: { n: P.id } });
    same(
      issues(() => logged({ type: 'c' }, guarded)),
      ['incorrect type'],
    );
    same(logged({ type: 'b', n: 'x' }, guarded).value, { type: 'b', n: 'x' });
  });

  mistake(() => P.tagged('type', {}), /at least one/);
  mistake(() => P.tagged('__proto__', { a: {} }), /__proto__/);
  mistake(() => P.tagged('type', [{}]), /branches/);
  mistake(() => P.tagged('type', { a: P.id }), /branch "a"/);
  mistake(() => P.tagged('type', { a: { type: P.string.sentAs('kind') } }), /sentAs/);
});
