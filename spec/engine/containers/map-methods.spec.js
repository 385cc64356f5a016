import { expect } from 'chai';
import { check, P, parameters, permit } from 'stronger-params';
import { permitRequest } from 'stronger-params/fetch';
import { toJsonSchema } from 'stronger-params/json-schema';
import { issues, logged, mistake, same, table } from '../../support/cases.js';

const query = (text) => new URLSearchParams(text);

describe('a deep partial', () => {
  const address = P.map({ street: P.string.required(), country: P.string.default('DE') });
  const tree = P.map({ name: P.string.required(), parent: P.lazy(() => tree) });
  const user = P.map({
    home: address.required(),
    work: address.strict().nullable().sensitive(),
    either: address.or(P.nilString),
    tree,
    lines: [address],
    byName: P.record(address),
    checked: address.refine(({ street }) => street.length > 0, 'no'),
    union: P.tagged('type', { post: address }),
    choice: P.or(address, P.map({ box: P.id.required() })),
  });

  table('of a map', user.partial({ deep: true }), ({ reads, refuses }) => {
    reads({});
    reads({ home: {}, work: {}, either: {}, tree: { parent: { parent: {} } } });
    reads({ work: null });
    refuses({ work: { street: 1, other: 1 } }, 'invalid work/street, unrecognized work/[redacted]');
    refuses({ work: 7 }, 'invalid work', /^must be an object$/);
    refuses({ lines: [{}], byName: { a: {} } }, 'missing lines/0/street, missing byName/a/street');
    refuses(
      { checked: {}, union: { type: 'post' }, choice: {} },
      'missing checked/street, missing union/street, invalid choice',
    );
  });

  it('is not what partial does by default', () =>
    same(issues(user.partial().parse({ home: {} })), ['missing home/street']));
  it('keeps a secret', () =>
    expect(logged({ work: { street: ['hunter2'] } }, user.partial({ deep: true })).lines.join()).to.contain(
      '[redacted]',
    ));
  it('has a schema when it is recursive', () =>
    same(Object.keys(toJsonSchema(tree.partial({ deep: true })).$defs), ['Recursive1']));
  mistake(() => user.partial({ deep: 1 }), /deep/);
});

const filters = P.map({ q: P.string, age_gte: P.string }).rest(P.id, P.regexp(/_gte$/));

table('rest', filters, ({ reads, refuses }) => {
  reads({ q: 'a', age_gte: '1', size_gte: '3', other: 'x' }, { q: 'a', age_gte: '1', size_gte: 3 });
  refuses({ q: 1, size_gte: 'x' }, 'invalid q, invalid size_gte');
});

describe('rest', () => {
  it('leaves the keys that it refuses to the option unknown', () => {
    const sent = { n_gte: '1', other: 'x' };
    same(issues(check(sent, filters, { unknown: 'reject' })), ['unrecognized other']);
    same(issues(filters.strict().parse(sent)), ['unrecognized other']);
    same(permit(sent, filters, { unknown: 'keep' }), { n_gte: 1, other: 'x' });
  });

  it('never fills a field, a dropped field or a prototype', () => {
    const lowerCase = P.string.transform((key) => key.toLowerCase());
    const user = P.map({ id: P.id, role: P.string, ownerId: P.id.sentAs('owner') });
    const open = user.rest(P.anything, lowerCase);
    const sent = JSON.parse(
      '{"ID":"x","role":"admin","ownerId":"x","__proto__":{"a":1},"__PROTO__":{"a":1},"N":1}',
    );
    same(open.omit('role').assert(sent), { n: 1 });
    same(user.pick('id', 'ownerId').rest(P.anything).assert({ role: 'admin', ownerId: 'x', n: 1 }), { n: 1 });
    same(issues(open.parse({ n: 1, N: 2 })), ['incorrect N']);
  });

  it('lasts through merge, and, partial and a union', () => {
    const more = P.map({ n: P.id });
    for (const parser of [
      filters.merge(more),
      more.merge(filters),
      more.and(filters),
      filters.partial(),
      P.or(more, filters),
    ])
      same(parser.assert({ a_gte: '1' }), { a_gte: 1 });
  });

  it('reads forms, with blanks and nesting', () => {
    same(permit(query('f.a_gte=1&f[b_gte]=2&f.c_gte='), { f: filters }), { f: { a_gte: 1, b_gte: 2 } });
    same(permit(query('q=a&b.min=1&c[min]=2'), P.map({ q: P.string }).rest({ min: P.id })), {
      q: 'a',
      b: { min: 1 },
      c: { min: 2 },
    });
  });

  it('counts as declared in later calls', () => {
    const params = parameters({ a_gte: 1, other: 1 });
    params.permit(filters);
    same(
      issues(() => params.permit({}, { unknown: 'reject' })),
      ['unrecognized other'],
    );
  });

  it('goes on with a refused value in log-only mode, and logs no odd key', () => {
    const { value, lines } = logged({ '4111111111111111_gte': 'x', other: 1 }, filters);
    same(value, { '4111111111111111_gte': 'x' });
    expect(lines.join()).not.to.contain('4111');
  });

  it('reads headers, cookies and exact numbers of a request', async () => {
    const init = {
      method: 'POST',
      headers: { 'x-id': '1', 'x-n': '2', cookie: 'a=1; b=2', 'content-type': 'application/json' },
      body: '{"big":1234567890123456789}',
    };
    same(
      await permitRequest(new Request('http://localhost', init), {
        headers: P.map({ id: P.id.sentAs('X-Id') }).rest(P.id, P.regexp(/^x-/)),
        cookies: P.map({ a: P.id }).rest(P.string),
        body: P.map({}).rest(P.bigid),
      }),
      { headers: { id: 1, 'x-n': 2 }, cookies: { a: 1, b: '2' }, body: { big: 1234567890123456789n } },
    );
  });

  it('joins with that of another map, and a key that both accept must satisfy both', () => {
    const joined = filters.and(P.map({}).rest(P.string, P.regexp(/^n/)));
    same(joined.assert({ a_gte: 1, name: 'a', n_gte: '2', other: 1 }), { a_gte: 1, name: 'a', n_gte: 2 });
    same(issues(joined.parse({ n_gte: 2, no_gte: 'x' })), ['invalid n_gte', 'invalid no_gte']);
  });

  mistake(() => filters.rest(P.id, /a/), /key of rest/);
});

const person = P.map({
  firstName: P.string.sentAs('first_name').nullable().required(),
  ids: P.array(P.id).sentAs('id_list'),
});

table('sentAs', person, ({ reads, refuses }) => {
  reads({ first_name: 'a', firstName: 'b', ids: [1] }, { firstName: 'a' });
  refuses({ firstName: 'a' }, 'missing first_name');
  refuses({ first_name: 'a', id_list: ['x'] }, 'invalid id_list/0');
});

describe('sentAs', () => {
  it("keeps a client from filling the field's own name", () => {
    same(permit({ first_name: 'a', firstName: 'b', ids: 'x', n: 1 }, person, { unknown: 'keep' }), {
      firstName: 'a',
      n: 1,
    });
    expect(
      check({ first_name: 'a', firstName: 'b' }, person, { unknown: 'reject' }).left[0].message,
    ).to.contain('first_name?');
    const params = { first_name: 'a', ids: 'x', n: 1 };
    permit(params, person, { inPlace: true });
    same(params, { n: 1, firstName: 'a' });
  });

  it('is a TypeError inside a lazy field, each time, and works outside one', () => {
    const inside = P.lazy(() => P.id.sentAs('parent_id'));
    const map = P.map({ parentId: inside });
    for (const parser of [map, map, map.partial({ deep: true })])
      expect(() => parser.parse({ parent_id: 1 })).to.throw(TypeError, /"parentId" has sentAs inside P.lazy/);
    expect(() => toJsonSchema(map)).to.throw(TypeError, /inside P.lazy/);
    same(P.map({ parentId: inside.sentAs('parent') }).assert({ parent: '1' }), { parentId: 1 });
    same(P.map({ parent_id: inside, ids: [inside] }).assert({ ids: ['1'] }), { ids: [1] });
  });

  it('goes by our name in map methods', () => {
    same(Object.keys(person.shape), ['firstName', 'ids']);
    for (const parser of [
      person.pick('firstName'),
      person.omit('ids'),
      person.partial(),
      person.and(P.map({ firstName: P.string })),
    ])
      same(parser.assert({ first_name: 'a' }), { firstName: 'a' });
    same(person.merge({ firstName: P.id }).assert({ first_name: 'a', firstName: '1' }), { firstName: 1 });
  });

  it('lets two fields swap their keys', () =>
    same(permit({ a: 1, b: 2 }, { a: P.id.sentAs('b'), b: P.id.sentAs('a') }), { a: 2, b: 1 }));

  it('reads forms', () =>
    same(permit(query('first_name=a&id_list[]=1'), person), { firstName: 'a', ids: [1] }));

  it("logs the client's key, and hides what our name calls a secret", () => {
    const { value, lines } = logged(
      { p: 12345, n: 'x' },
      { password: P.string.sentAs('p'), count: P.id.sentAs('n') },
    );
    same(value, { password: 12345, count: 'x' });
    expect(lines.join()).to.contain('n must be an integer').and.not.contain('12345');
  });

  it('has the key in the schema of the input, and the name in that of the result', () =>
    same(
      ['input', 'output'].map((side) => toJsonSchema(person, { side }).required),
      [['first_name'], ['firstName']],
    ));

  it('has the key in a default and a description too', () => {
    const people = P.array(person)
      .and(P.uniqueBy('firstName'))
      .default([{ firstName: 'a' }]);
    const schema = toJsonSchema(people);
    same(
      [schema.default, schema.description],
      [[{ first_name: 'a' }], 'Must be free of items with the same first_name.'],
    );
  });

  mistake(() => P.map({ a: P.id, b: P.id.sentAs('a') }), /both sent as "a"/);
  mistake(() => P.id.sentAs('__proto__'), /__proto__/);
});
