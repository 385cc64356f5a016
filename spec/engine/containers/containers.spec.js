import { expect } from 'chai';
import { check, P } from 'stronger-params';
import { issues, mistake, nest, same, table } from '../../support/cases.js';

class Account {
  id = '1';
  get role() {
    throw new Error('an inherited property was read');
  }
}

table(
  'P.map',
  P.map({ id: P.id.required(), role: P.string, tags: [P.string], owner: { name: P.string } }),
  ({ reads, refuses }) => {
    reads({ id: '1', admin: true, owner: { name: 'a', admin: true } }, { id: 1, owner: { name: 'a' } });
    reads({ id: 1, role: undefined }, { id: 1 });
    reads(new Account(), { id: 1 });
    reads(Object.assign(Object.create(null), { id: 1 }), { id: 1 });
    reads(JSON.parse('{"id":1,"__proto__":{"role":"admin"}}'), { id: 1 });
    refuses(Object.create({ id: 1 }), 'missing id', /^is required$/);
    refuses(
      { owner: { name: 1 }, tags: ['a', 2], role: null },
      'missing id, invalid role, invalid tags/1, invalid owner/name',
    );
    for (const input of [
      [],
      'a',
      null,
      undefined,
      new Date(0),
      new File([], 'a'),
      new Map(),
      Buffer.alloc(1),
      new URLSearchParams('id=1'),
    ])
      refuses(input);
  },
);

table(
  'fields named like members of Object',
  P.map({ constructor: P.string, toString: P.id.default(1) }),
  ({ reads }) => {
    reads({}, { toString: 1 });
    reads({ constructor: 'a', toString: '2' }, { constructor: 'a', toString: 2 });
  },
);

const user = P.map({
  id: P.id.required(),
  name: P.string.default('a'),
  box: P.checkbox,
  address: { zip: P.string.required() },
});

table(
  'merge',
  user
    .merge({ id: P.string })
    .merge(P.map({ age: P.id }))
    .omit('box'),
  ({ reads }) => reads({ id: 'x', age: '1' }, { id: 'x', name: 'a', age: 1 }),
);
table('pick', user.pick('name'), ({ reads }) => reads({ id: 1 }, { name: 'a' }));
table('partial', user.partial(), ({ reads, refuses }) => {
  reads({});
  refuses({ address: {} }, 'missing address/zip');
});
table('strict', user.describe('A user').strict().partial(), ({ reads, refuses }) => {
  reads({ address: { zip: '1', other: 1 }, other: undefined }, { address: { zip: '1' } });
  refuses({ nmae: 'a', id: 'x' }, 'invalid id, unrecognized nmae');
  refuses({ nmae: 'a' }, 'unrecognized nmae', /did you mean name\?$/);
  refuses({ ADDRESS: 'a' }, 'unrecognized ADDRESS', /did you mean address/);
  refuses({ zz: 'a' }, 'unrecognized zz', /^is not a known parameter$/);
});

describe('P.map', () => {
  it('gives its fields as parsers', () => {
    expect(user.shape.box).to.equal(P.checkbox);
    same(user.shape.address.shape.zip.assert('1'), '1');
    same(P.map({ ids: [P.id] }).shape.ids.assert(['1']), [1]);
  });
  it('keeps required through its own methods', () =>
    same(issues(check({}, { user: user.required().pick('id').strict() })), ['missing user']));
  it('does not follow changes to its shape', () => {
    const shape = { a: P.id };
    const parser = P.map(shape);
    shape.b = P.id;
    same(parser.assert({ a: 1, b: 2 }), { a: 1 });
  });
  mistake(() => P.map(), /P.map/);
  mistake(() => P.map(P.id), /P.map/);
  mistake(() => P.map({ ids: P.array }), /"ids".*call it/);
  mistake(() => P.map({ user: { id: undefined } }), /"user\/id"/);
  mistake(() => P.map({ id: [P.id, P.string] }), /"id".*P.or/);
  mistake(() => P.map({ id: [] }), /"id"/);
  mistake(() => P.map({ id: { '~standard': {} } }), /P.from/);
  mistake(() => P.map({ ['__proto__']: P.id }), /__proto__/);
  mistake(() => {
    const shape = {};
    P.map(Object.assign(shape, { next: shape }));
  }, /P.lazy/);
  mistake(() => user.pick('nmae'), /nmae/);
  mistake(() => user.omit('nmae'), /nmae/);
  mistake(() => user.merge(P.id), /merge/);
  mistake(() => P.array(), /P.array/);
  mistake(() => P.list(P.id, { separator: '' }), /separator/);
  mistake(() => P.record(P.id, 'a'), /key/);
  mistake(() => P.lazy(P.id), /function/);
  mistake(() => P.lazy(() => undefined).parse(1), /P.lazy/);
});

table('P.array', P.array(P.id), ({ reads, refuses }) => {
  reads([]);
  reads(['1', 2], [1, 2]);
  reads({ 10: '3', 0: '1', 2: '2' }, [1, 2, 3]);
  reads({ 1700000000002: '3', 1700000000001: '2', 999999999999: '1' }, [1, 2, 3]);
  reads(Object.fromEntries(Array.from({ length: 30 }, (_, index) => [index, index])), [...Array(30).keys()]);
  refuses(['1', 'x', null, undefined], 'invalid 1, invalid 2, invalid 3');
  refuses({ 0: '1', 5: 'x', '99999999999999999999': 'x' }, 'invalid 5, invalid 99999999999999999999');
  for (const input of [
    '1',
    null,
    {},
    { length: 1, 0: '1' },
    { '01': 1 },
    { '-1': 1 },
    Uint8Array.of(1),
    new Set([1]),
  ])
    refuses(input);
  it('stops at 100 issues, in order', () => {
    const found = P.array([P.id]).parse(Array(60).fill(['x', 'x', 'x'])).left;
    same([found.length, found.at(-1).path], [100, [33, 0]]);
  });
});

table('P.list', P.list(P.id), ({ reads, refuses }) => {
  reads('1, 2,,', [1, 2]);
  reads('', []);
  reads(7, [7]);
  reads(['', '1', ' '], [1]);
  reads({ 1: '2', 0: '', 2: '3' }, [2, 3]);
  refuses('1,x', 'invalid 1');
  refuses(['', 'x'], 'invalid 1');
  refuses(['1,2'], 'invalid 0');
  for (const input of [null, {}]) refuses(input);
});

table('P.list with a separator', P.list(P.string, { separator: '||' }), ({ reads }) =>
  reads('a,b || c|d', ['a,b', 'c|d']),
);

table('P.record', P.record(P.id, P.regexp(/^key_/)), ({ reads, refuses }) => {
  reads({ key_a: '1', key_b: undefined }, { key_a: 1 });
  refuses({ other: 1, key_a: 'x' }, 'incorrect other, invalid key_a', /has a key that must be/);
  for (const input of [[], null, new Date(0)]) refuses(input);
});

table('P.record(P.anything)', P.record(P.anything), ({ reads }) => {
  reads(JSON.parse('{"a":1,"__proto__":{"admin":true}}'), { a: 1 });
  reads({ constructor: 1, toString: 2, 1000: 3 });
  it('stops at 100 issues', () =>
    same(
      P.record(P.id).parse(Object.fromEntries(Array.from({ length: 200 }, (_, n) => [`k${n}`, 'x']))).left
        .length,
      100,
    ));
});

table('P.record with converted keys', P.record(P.string, P.id.or(P.date)), ({ reads, refuses }) => {
  reads({ '007': 'a', '2020-01-01': 'b' }, { 7: 'a', '2020-01-01T00:00:00.000Z': 'b' });
  refuses({ 7: 'a', '007': 'b' }, 'incorrect 007', /another spelling/);
});

describe('P.lazy', () => {
  const node = P.lazy(() => P.map({ next: node, other: node }));
  const chain = (levels) => nest(levels - 1, (next) => ({ next }), {});
  it('reads 256 levels', () => same(node.assert(chain(256)), chain(256)));
  it('refuses 257', () =>
    same(
      node.parse(chain(257)).left.map(({ kind, path }) => [kind, path.length]),
      [['limit', 256]],
    ));
  it('takes a scalar in the deepest array', () => {
    const tree = P.lazy(() => P.id.or(P.array(tree)));
    same(tree.parse(nest(256, (inner) => [inner], 1))._tag, 'Right');
    same(tree.parse(nest(100_000, (inner) => [inner], 1)).left[0].kind, 'limit');
  });
  it('reports a branching cycle once', () => {
    const loop = {};
    same(
      node.parse(Object.assign(loop, { next: loop, other: loop })).left.map(({ kind }) => kind),
      ['limit'],
    );
  });
  it('ends a parser that is its own branch', () => {
    const endless = P.lazy(() => P.nil.or(endless));
    same(issues(endless.parse('x')), ['invalid']);
    same(endless.or(P.id).parse(null).right, null);
  });
  it('wraps a lone scalar only once', () => {
    const tree = P.lazy(() => P.or(P.array(tree), P.list(tree), P.id));
    same(
      [check(new URLSearchParams('a=1'), { a: tree }).right, tree.parse('x').left[0].kind],
      [{ a: 1 }, 'invalid'],
    );
  });
  it('has the presence of its target', () => {
    same(
      issues(
        check(
          {},
          {
            a: P.lazy(() => P.lazy(() => P.id.required()))
              .nullable()
              .or(P.string),
          },
        ),
      ),
      ['missing a'],
    );
    same(check({}, { a: P.lazy(() => P.id.default(1)).transform(String) }).right, { a: '1' });
    same(issues(check({}, { a: P.lazy(() => P.id.required()) })), ['missing a']);
    same(check({}, { a: P.lazy(() => P.id.default(1)) }).right, { a: 1 });
  });
  for (const [name, innermost, tag] of [
    ['valid', { b: 1 }, 'Right'],
    ['invalid', { b: 'x' }, 'Left'],
  ]) {
    it(`reads each level once through or, for ${name} input`, () => {
      let visits = 0;
      const seen = P.id.refine(() => ++visits, 'never');
      const either = P.or(
        P.map({ next: P.lazy(() => either), seen, a: P.id.required() }),
        P.map({ next: P.lazy(() => either), seen, a: P.anything, b: P.id.required() }),
      );
      same(either.parse(nest(200, (next) => ({ next, seen: 1, a: 'x', b: 1, c: 1 }), innermost))._tag, tag);
      same(visits, 200);
      const swapped = P.or(
        P.map({ next: P.lazy(() => swapped), seen, a: P.id }),
        P.map({ next: P.lazy(() => swapped), seen, b: P.id }),
      );
      same(
        swapped.parse(nest(200, (next) => ({ next, seen: 1, a: 'x', b: 1 }), { a: 'x', ...innermost }))._tag,
        tag,
      );
      same(visits, 400);
    });
  }
  it('gives up on an or that is built anew at each level', () => {
    const build = () =>
      P.or(
        P.map({ next: P.lazy(build), a: P.id.required() }),
        P.map({ next: P.lazy(build), b: P.id.required() }),
      );
    same(build().parse(chain(60)).left[0].kind, 'limit');
  });
});
