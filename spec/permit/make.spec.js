import { check, make, P, permit } from 'stronger-params';
import { toJsonSchema } from 'stronger-params/json-schema';
import { issues, logged, same } from '../support/cases.js';

const dueOn = new Date('2026-01-02');
const customer = P.map({
  timeZone: P.timeZone.default('UTC'),
  dueOn: P.date.required(),
  creditLimit: P.decimal(8, 2),
  lineItems: [{ unitPrice: P.id.sentAs('price').nullable() }],
}).keysSentAs('snake_case');

describe('make', () => {
  it('checks a value under our names, and gives it with its defaults', () =>
    same(make({ dueOn, creditLimit: '1.5', more: 1 }, customer).right, {
      timeZone: 'UTC',
      dueOn,
      creditLimit: '1.50',
    }));
  it('has our names in its issues', () =>
    same(issues(make({ lineItems: [{ unitPrice: -1 }] }, customer)), [
      'missing dueOn',
      'incorrect lineItems/0/unitPrice',
    ]));
  it('has them in those that only reading finds', () => {
    const even = P.id.transform((n) => n).refine((n) => n % 2 === 0, 'must be even');
    same(issues(make({ aB: 1 }, { aB: even.sentAs('x') })), ['incorrect aB']);
  });
  it('has those of the branch that was taken', () => {
    const id = P.id.required().sentAs('id');
    const pay = P.tagged('by', { card: { cardId: id }, bank: { bankId: id } });
    same(issues(make({ by: 'bank' }, pay)), ['missing bankId']);
    const either = P.map({ cardId: id }).or(P.map({ bankId: id }));
    same(issues(make({ bankId: -1 }, either)), ['missing cardId']);
    same(
      issues(
        make(
          { bankId: -1 },
          P.map({ cardId: id })
            .partial()
            .or(P.map({ bankId: id })),
        ),
      ),
      ['incorrect bankId'],
    );
  });
  it('takes our types, and not what a client would send', () =>
    same(issues(make({ dueOn: '2026-01-02' }, customer)), ['invalid dueOn']));
  it('takes files', () => {
    const photo = new File(['a'], 'a.png');
    same(make({ photo }, { photo: P.file.required() }).right.photo === photo, true);
  });
  it('converts once', () =>
    same(
      make(
        12,
        P.id.transform((euros) => euros * 100),
      ).right,
      1200,
    ));
});

describe('ownNames', () => {
  for (const [key, value] of [
    ['dob', '2010-04-05'],
    ['phoneCode', '123456'],
    ['oobCode', 'dog'],
  ])
    it(`keeps what was sent as ${key} out of the log`, () =>
      same(
        logged({ a: value }, P.map({ a: P.uuid.sentAs(key) }).ownNames())
          .lines.join()
          .includes('[redacted]'),
        true,
      ));
  it('reads a result, at every depth', () => {
    const result = customer.assert({ time_zone: 'Asia/Tokyo', due_on: dueOn, line_items: [{ price: 1 }] });
    same(customer.ownNames().assert(result), result);
  });
  it('reads tags, joins and recursive parsers', () => {
    const tree = P.lazy(() => P.map({ subTrees: [tree], nodeId: P.id }));
    const event = P.map({ sentAt: P.id }).and(P.tagged('eventType', { grown: { newTree: tree } }));
    const value = { sentAt: 1, eventType: 'grown', newTree: { subTrees: [{ nodeId: 2 }] } };
    same(event.keysSentAs('kebab-case').ownNames().assert(value), value);
  });
  it('leaves a map, whose fields can get other keys', () => {
    const own = customer.ownNames();
    same(Object.keys(toJsonSchema(own.keysSentAs('kebab-case')).properties)[0], 'time-zone');
    same(P.map({ other: own.shape.creditLimit }).assert({ other: 1 }), { other: '1.00' });
  });
  it('keeps a value secret that was so by its key', () => {
    const lines = [];
    const shape = P.map({ word: P.id.sentAs('password') }).ownNames();
    permit({ word: 'abc' }, shape, { onInvalid: 'log', logger: { warn: (line) => lines.push(line) } });
    same(lines, ['stronger-params: word must be an integer (received [redacted])']);
  });
});

describe('P.form of a map', () => {
  it('reads a form, and is still a map', () => {
    same(P.form(customer).assert({ due_on: '2026-01-02', credit_limit: '' }), { timeZone: 'UTC', dueOn });
    same(issues(P.form(customer.strict()).pick('dueOn').parse({ due_on: '', x: 1 })), [
      'missing due_on',
      'unrecognized x',
    ]);
    same(issues(check({ due_on: dueOn, credit_limit: '' }, customer)), ['invalid credit_limit']);
  });
  it('may be refined, converted or a union', () => {
    const sent = new URLSearchParams('kind=a&n=&m=1');
    const fields = P.map({ n: P.id, m: P.id });
    same(P.form(fields.refine(({ m }) => m === 1, 'no')).assert(sent), { m: 1 });
    same(P.form(fields.transform(({ m }) => ({ k: m }))).assert(sent), { k: 1 });
    same(P.form(P.tagged('kind', { a: fields })).assert(sent), { kind: 'a', m: 1 });
    same(
      P.form(
        P.or(
          P.map({ x: P.id.required() }),
          P.lazy(() => fields),
        ),
      ).assert(sent),
      { m: 1 },
    );
  });
});
