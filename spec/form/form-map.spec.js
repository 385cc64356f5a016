import { runInNewContext } from 'node:vm';
import { check, fieldErrors, P, permit } from 'stronger-params';
import { issues, mistake, same, table } from '../support/cases.js';

const signup = P.form({ age: P.id, ids: [P.id], home: { zip: P.id }, name: P.string.required() });

table('P.form', signup, ({ reads, refuses }) => {
  reads({ age: '', ids: '1', 'home.zip': '2', name: '' }, { ids: [1], home: { zip: 2 }, name: '' });
  reads({ home: { zip: ' ' }, name: 'a' }, { home: {}, name: 'a' });
  reads(new URLSearchParams('ids[]=1&name=a'), { ids: [1], name: 'a' });
  refuses({ age: 'x' }, 'invalid age, missing name');
  refuses(new URLSearchParams('a&'.repeat(10_001)), 'limit');
  refuses('a');
});
for (const [name, derived] of Object.entries({
  partial: signup.partial(),
  pick: signup.pick('age'),
  merge: signup.omit('name').merge({ b: P.id }),
  and: P.map({}).and(signup.partial()),
})) {
  table(`P.form after ${name}`, derived, ({ reads }) => reads({ age: '' }, {}));
}

describe('P.form', () => {
  it('leaves the fields beside it to be read as JSON', () =>
    same(issues(check({ a: { n: '' }, b: '' }, { a: P.form({ n: P.id }), b: P.id })), ['invalid b']));
  mistake(() => P.form(P.id), /P.form/);
});

describe("React's fields in a form", () => {
  const data = new FormData();
  for (const key of ['$ACTION_ID_1', '$ACTION_1:0', 'n']) data.append(key, '1');
  it('are never undeclared', () => {
    same(permit(data, { n: P.id }, { unknown: 'reject' }), { n: 1 });
    same(permit(data, P.record(P.id)), { n: 1 });
    for (const input of [data, Object.fromEntries(data)])
      same(P.form({ n: P.id }).strict().assert(input), { n: 1 });
  });
  it('can be declared', () => same(permit(data, { $ACTION_ID_1: P.id }), { $ACTION_ID_1: 1 }));
});

table('optional', P.id.required().optional().and(P.gte(1)), ({ reads, refuses }) => {
  reads(undefined);
  reads('1', 1);
  refuses(0, 'incorrect');
  refuses(null);
});
table(
  'optional fields',
  P.map({ a: P.id.required().optional(), b: P.id.default(1).optional(), c: P.id.optional().default(2) }),
  ({ reads }) => reads({}, { c: 2 }),
);
table(
  'an optional map and a map',
  P.map({ a: P.id })
    .optional()
    .and(P.map({ b: P.id })),
  ({ reads }) => reads({ a: 1, b: 2 }),
);

describe('fieldErrors', () => {
  it('gives the messages by field', () => {
    const [missing] = check({ lines: [{}] }, { lines: [{ sku: P.string.required() }] }).left;
    same(
      fieldErrors([
        missing,
        { path: [], message: 'a' },
        { path: [], message: 'b' },
        { path: ['constructor'], message: 'c' },
      ]),
      {
        'lines.0.sku': ['is required'],
        '': ['a', 'b'],
        constructor: ['c'],
      },
    );
  });
  mistake(() => fieldErrors(P.id.parse('x')), /array of issues/);
});

describe('values from another realm', () => {
  const other = runInNewContext(
    '({ at: new Date(0), bytes: new Uint8Array([97]), buffer: new Uint8Array([97]).buffer, list: [{ n: 1 }], pattern: /^a/, set: new Set() })',
  );
  it('are read like any other', () => {
    const { bytes, buffer, ...rest } = permit(other, {
      at: P.datetime,
      bytes: P.file,
      buffer: P.file,
      list: [{ n: P.id }],
    });
    same([bytes.size, buffer.size, rest], [1, 1, { at: new Date(0), list: [{ n: 1 }] }]);
  });
  it('are taken as arguments', () => {
    same(P.regexp(other.pattern).assert('a'), 'a');
    same(P.anything.default(other.set).assert(undefined) === other.set, false);
  });
});

describe('what form hosts pass for an untouched input', () => {
  const fileList = (...files) =>
    Object.assign(Object.create({ [Symbol.toStringTag]: 'FileList' }), files, { length: files.length });
  const form = P.form({
    avatar: P.file,
    more: [P.file],
    size: P.enum('s'),
    inner: { n: P.id },
    note: P.string.nullable(),
  });
  const photo = new File(['a'], 'a.png');

  it('is absent', () => {
    same(form.assert({ avatar: fileList(), more: fileList(), size: null, inner: { n: NaN }, note: null }), {
      more: [],
      inner: {},
      note: null,
    });
    same(form.assert({ avatar: new File([], 'undefined') }), {});
    same(
      issues(
        P.form({})
          .and(P.tagged('kind', { a: {} }))
          .parse({ kind: null }),
      ),
      ['missing kind'],
    );
  });

  it('is a value outside P.form', () =>
    same(issues(check({ size: null }, { size: P.enum('s') }, { form: true })), ['invalid size']));

  it('is its files once some are chosen', () => {
    same(form.assert({ avatar: fileList(photo), more: fileList(photo, photo) }), {
      avatar: photo,
      more: [photo, photo],
    });
    same(issues(form.parse({ avatar: fileList(photo, photo) })), ['invalid avatar']);
  });
});
