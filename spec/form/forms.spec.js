import { parse as flat } from 'node:querystring';
import { runInNewContext } from 'node:vm';
import * as E from 'fp-ts/lib/Either.js';
import { expect } from 'chai';
import { check, P, parameters, permit } from 'stronger-params';
import { issues, logged, same } from '../support/cases.js';

const query = (text) => new URLSearchParams(text);
const SOURCES = { 'in order': query, 'as an object': (text) => flat(text, '&', '=', { maxKeys: 0 }) };
const lines = { lines: [{ sku: P.string, n: P.id, tags: [P.string], size: { w: P.id } }] };

for (const [name, source] of Object.entries(SOURCES)) {
  describe(`a form ${name}`, () => {
    const reads = (text, shape, wanted, options) =>
      it(`reads ${text.slice(0, 70)}`, () => same(permit(source(text), shape, options), wanted));
    const refuses = (text, shape, ...wanted) =>
      it(`refuses ${text.slice(0, 70)}`, () => same(issues(check(source(text), shape)), wanted));

    for (const text of [
      'ids=1&ids=2',
      'ids[]=1&ids[]=2',
      'ids[1]=2&ids[0]=1',
      'ids%5B%5D=1&ids%5B%5D=2',
      'ids=1&ids[]=2',
      'ids[7]=1&ids[4000000000]=2',
    ]) {
      reads(text, { ids: [P.id] }, { ids: [1, 2] });
    }
    reads('tag=a', { tag: [P.string] }, { tag: ['a'] });
    reads(
      'user[name]=a&user[admin]=1&user[ids]=1',
      { user: { name: P.string, ids: [P.id] } },
      { user: { name: 'a', ids: [1] } },
    );
    reads('scores[17]=3&scores[x]=', { scores: P.record(P.id) }, { scores: { 17: 3 } });
    reads('scores[x]=', { scores: P.record(P.id.nullable()) }, { scores: { x: null } });
    reads('lines[0][sku]=a&lines[1][sku]=b', lines, { lines: [{ sku: 'a' }, { sku: 'b' }] });
    reads('lines[][sku]=a&lines[][size][w]=1&lines[][sku]=b&lines[][size][w]=2', lines, {
      lines: [
        { sku: 'a', size: { w: 1 } },
        { sku: 'b', size: { w: 2 } },
      ],
    });
    reads('lines[][sku]=a&lines[][tags][]=x&lines[][tags][]=y', lines, {
      lines: [{ sku: 'a', tags: ['x', 'y'] }],
    });
    reads(
      'page[size]=5&page[n]=1',
      { 'page[size]': P.id, page: { n: P.id } },
      { 'page[size]': 5, page: { n: 1 } },
    );
    reads('a[b=1&a]=2&[a]=3&a[b]c=4&a[b[c]]=5&a[b]c]=6&=7', P.record(P.id), {
      'a[b': 1,
      'a]': 2,
      '[a]': 3,
      'a[b]c': 4,
      'a[b[c]]': 5,
      'a[b]c]': 6,
      '': 7,
    });

    const ORDER = {
      owner: { name: P.string, tags: [P.string], home: { zip: P.id } },
      items: [{ sku: P.string, ids: [P.id] }],
    };
    reads('owner.name=a&owner.home.zip=1&owner.tags[]=x', ORDER, {
      owner: { name: 'a', tags: ['x'], home: { zip: 1 } },
    });
    reads('items.1.sku=b&items[0].sku=a&items[0].ids.0=1&items.1[ids][]=2', ORDER, {
      items: [
        { sku: 'a', ids: [1] },
        { sku: 'b', ids: [2] },
      ],
    });
    reads('items[].sku=a&items[].sku=b', ORDER, { items: [{ sku: 'a' }, { sku: 'b' }] });
    reads('items.0.sku=a&items.0.other=1&owner[name].x=1', ORDER, { owner: {}, items: [{ sku: 'a' }] });
    reads(
      'owner.other=1&items.size=2&owner.=3',
      ORDER,
      { 'owner.other': '1', 'items.size': '2', 'owner.': '3' },
      { unknown: 'keep' },
    );
    reads(
      'hub.mode=a&hub.id=1',
      { 'hub.mode': P.string, hub: { mode: P.string, id: P.id } },
      { 'hub.mode': 'a', hub: { id: 1 } },
    );
    reads('a.b.c.d=1', { 'a.b': { 'c.d': P.id } }, { 'a.b': { 'c.d': 1 } });
    reads('go=1&go.x=5', { go: P.id }, { go: 1 });
    reads(
      'hosts[a.example]=1&hosts.b.example=2',
      { hosts: P.record(P.id) },
      { hosts: { 'a.example': 1, 'b.example': 2 } },
    );
    reads(
      'hosts.a.example.port=1',
      { hosts: P.record({ port: P.id }) },
      { hosts: { 'a.example': { port: 1 } } },
    );
    reads('a.example[port]=1', P.record(P.record(P.id)), { 'a.example': { port: 1 } });
    reads(
      'pay.iban=x',
      {
        pay: P.or(
          P.map({ card: P.id }),
          P.lazy(() => P.map({ iban: P.string })),
        ).nullable(),
      },
      { pay: { iban: 'x' } },
    );
    reads(
      'price[>=]=23&price[<=]=a=b',
      { price: { '>=': P.id, '<=': P.string } },
      { price: { '>=': 23, '<=': 'a=b' } },
    );
    reads('price[>=]=23', { 'price[>=]': P.id }, { 'price[>=]': 23 });
    reads('other[a=1&other[b[]]=2', ORDER, {});
    for (const [text, path, cause] of [
      ['owner[name=a', 'owner', /brackets/],
      ['owner[tags[]]=a', 'owner', /brackets/],
      ['owner[name]x=a', 'owner', /brackets/],
      ['owner.tags[=a', 'owner/tags', /brackets/],
      ['items[new_1][sku]=a', 'items', /new_1 is no index/],
      ['owner[tags][-1]=a', 'owner/tags', /-1 is no index/],
      ['owner[tags][a b]=a', 'owner/tags', /one of its keys is no index/],
      ['owner[tags][]=b&owner[tags][1]=c', 'owner/tags', /empty brackets and with an index/],
    ]) {
      it(`names the cause for ${text}`, () => {
        const result = check(source(text), ORDER);
        same(issues(result), [`invalid ${path}`]);
        expect(result.left[0].message).to.match(cause);
      });
    }
    it('keeps the other keys beside an unreadable one in log-only mode', () => {
      const { value, lines } = logged(source('owner[home][zip]=1&owner[x=1&owner[admin]=1'), ORDER);
      same([value, lines.length], [{ owner: { home: { zip: 1 } } }, 1]);
    });
    it('names no key of a secret array', () => {
      const { lines } = logged(source('a[hunter2]=1&tokens[hunter2]=1'), {
        a: P.array(P.id).sensitive(),
        tokens: [P.id],
      });
      same([lines.length, lines[0].includes('hunter2')], [1, false]);
    });
    it('limits the levels of dots', () => {
      const tree = P.lazy(() => P.map({ a: tree }));
      same(issues(check(source(`${'a.'.repeat(40)}a=1`), tree)), ['limit']);
    });
    it('follows dots through require, and counts them as declared later', () => {
      const params = parameters(source('owner.home.zip=1'));
      same(params.require('owner').permit({ home: { zip: P.id } }), { home: { zip: 1 } });
      same(params.permit({}, { unknown: 'reject' }), {});
    });
    reads('t=2020-03-01T16:49:50+01:00', { t: P.datetime }, { t: new Date('2020-03-01T15:49:50Z') });
    reads(
      'name=&age=+&page=&born=&box=',
      { name: P.string, age: P.id, page: P.id.default(1), born: P.date.nullable(), box: P.checkbox },
      { name: '', page: 1, born: null, box: false },
    );
    reads('age=', { age: P.id }, { age: null }, { allowNull: true });
    reads('box=&box=1', { box: P.checkbox }, { box: true });
    reads('ids[]=', { ids: [P.id] }, { ids: [] });
    reads('ids[]=&ids[]=2', { ids: [P.id.nullable()] }, { ids: [null, 2] });
    reads('ids[]=&ids[]=2', { ids: P.list(P.id) }, { ids: [2] });
    reads('user=', { user: { name: P.string } }, {});
    reads('other=1&other[a]=2', { id: P.id }, {});
    reads('x=1&x[a]=2', {}, { x: { a: '2' } }, { unknown: 'keep' });
    reads(
      Array(10_000).fill('a[]=1').join('&'),
      { a: P.array(P.id).transform((ids) => ids.length) },
      { a: 10_000 },
    );
    reads(`a${'[b]'.repeat(32)}=1`, {}, {});
    reads(
      '__proto__[admin]=1&a[__proto__][admin]=1&constructor[prototype][admin]=1',
      { a: P.anything },
      { a: {}, constructor: { prototype: { admin: '1' } } },
      { unknown: 'keep' },
    );

    refuses('role=user&role=admin', { role: P.enum('user', 'admin') }, 'invalid role');
    refuses('id[]=1', { id: P.id }, 'invalid id');
    refuses('age=', { age: P.id.required() }, 'missing age');
    refuses('qty[]=&qty[]=5', { qty: [P.id] }, 'missing qty/0');
    refuses('lines[sku]=a', lines, 'invalid lines');
    refuses(
      'filter={"ids":1,"n":""}',
      { filter: P.json({ ids: [P.id], n: P.id }) },
      'invalid filter/ids',
      'invalid filter/n',
    );
    refuses(Array(10_001).fill('a=1').join('&'), {}, 'limit');
    refuses(`a${'[b]'.repeat(33)}=1`, {}, 'limit');
    for (const parser of [
      P.string,
      P.map({ b: P.string }),
      P.array(P.string),
      P.anything,
      P.id.or(P.string),
      P.length(1),
      P.custom(E.right),
    ]) {
      it('refuses a key used both as a value and as an object', () => {
        const { left } = check(source('a=1&a[b]=2'), { a: parser });
        same(issues({ left }), ['invalid a']);
        expect(left[0].message).to.match(/both as a value and with keys/);
      });
    }
    refuses('a[0][][b]=1&a[0][][b][c]=2&a[1][b]=1&a[1][b][c]=2', { a: { 1: P.anything } }, 'invalid a/1/b');
  });
}

describe('a form', () => {
  it('starts an item at a repeated inner key', () => {
    same(permit(query('lines[][sku]=a&lines[][n]=1&lines[][sku]=b'), lines), {
      lines: [{ sku: 'a', n: 1 }, { sku: 'b' }],
    });
  });
  for (const text of [
    'lines[][sku]=a&lines[][n]=1&lines[][sku]=b',
    'lines[][sku]=a&lines[][sku]=b&lines[][tags][]=x&lines[][tags][]=y',
  ]) {
    it(`cannot pair ${text} without its order`, () =>
      same(issues(check(flat(text), lines)), ['invalid lines']));
  }
  it('takes a file input with no file as absent', () => {
    const form = new FormData();
    form.append('avatar', new File([], ''));
    form.append('photos[]', new File([], ''));
    form.append('empty', new File([], 'empty.txt'));
    const { empty, ...rest } = permit(form, { avatar: P.file, photos: [P.file], empty: [P.file] });
    same([empty.map((file) => file.name), rest], [['empty.txt'], { photos: [] }]);
  });
  it('closes the holes of an array', () => {
    const ids = Object.assign([], { 1: '1', 4e9: '2' });
    same(permit({ ids, nested: { ids } }, { ids: [P.id], nested: { ids: [P.id] } }, { form: true }), {
      ids: [1, 2],
      nested: { ids: [1, 2] },
    });
  });
  it('leaves out in log-only mode what was both a value and an object', () =>
    same(logged(query('a=1&a[$ne]=2&b[x]=1'), { a: P.string, b: P.string }).value, {}));
  it('keeps the place of a blank item in log-only mode', () =>
    same(logged(query('n[]=&n[]=1'), { n: [P.id] }).value, { n: ['', 1] }));
});

describe('params that are no form', () => {
  it('have no blanks or single items', () =>
    same(issues(check({ a: '', b: '1' }, { a: P.id, b: [P.id] })), ['invalid a', 'invalid b']));
  it('become one with the option', () =>
    same(permit({ a: '', 'b[]': '1', c: undefined }, { a: P.id, b: [P.id] }, { form: true }), { b: [1] }));
  it('include JSON from another realm', () =>
    same(issues(check(runInNewContext('({ a: "" })'), { a: P.id })), ['invalid a']));
  it('do not include an object that inherits from a bare one', () =>
    same(permit(Object.assign(Object.create(Object.create(null)), { a: '' }), { a: P.id }), {}));
  it('include a query with form: false', () =>
    same(permit(query('a[]=&b=1&b=2'), P.record(P.anything), { form: false }), { 'a[]': '', b: ['1', '2'] }));
  it('include whatever parse is given', () =>
    same(issues(P.map({ a: P.id }).parse(flat('a='))), ['invalid a']));
  it('name brackets that would be lost', () => {
    const { left } = check(
      { 'ids[]': '1', 'user[name]': 'a', 'n[]': 1 },
      { ids: P.list(P.id).default([]), user: P.map({}).nullable(), n: P.id, other: [P.id] },
    );
    same(issues({ left }), ['invalid ids', 'invalid user']);
    expect(left[0].message).to.match(/brackets.*form/);
  });
  it('may have brackets beside the structure', () =>
    same(permit({ 'ids[]': '1', ids: [2] }, { ids: [P.id] }), { ids: [2] }));
});
