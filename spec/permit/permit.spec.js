import { expect } from 'chai';
import * as library from 'stronger-params';
import { issues, logged, mistake, nest, same, thrown } from '../support/cases.js';

const { check, configure, P, parameters, permit } = library;

describe('permit', () => {
  it('converts, defaults and strips', () =>
    same(permit({ id: '1', admin: true }, { id: P.id, page: P.id.default(1), q: P.string }), {
      id: 1,
      page: 1,
    }));
  it('takes any parser as the shape', () =>
    same([permit(['1'], P.array(P.id)), permit(['1'], [P.id])], [[1], [1]]));
  it('reads no params as {} for a map', () => {
    for (const params of [undefined, null]) same(permit(params, { a: P.id.default(1) }), { a: 1 });
    same(
      [permit(null, P.map({}).nullable()), permit(undefined, P.map({ a: P.id }).default({ a: 1 }))],
      [null, { a: 1 }],
    );
    same(issues(check(undefined, [P.id])), ['invalid']);
  });
  it('rejects undeclared keys at every depth', () => {
    same(issues(check({ a: [{ b: 1, c: 1 }], d: 1 }, { a: [{ b: P.id }] }, { unknown: 'reject' })), [
      'unrecognized a/0/c',
      'unrecognized d',
    ]);
  });
  it('rejects at most 100 keys', () => {
    same(
      check(
        Object.fromEntries(Array.from({ length: 500 }, (_, n) => [`k${n}`, 1])),
        {},
        { unknown: 'reject' },
      ).left.length,
      100,
    );
  });
  it('keeps undeclared keys, but not __proto__', () => {
    same(
      permit(
        JSON.parse('{"a":{"b":"1","c":"1"},"__proto__":{"x":1},"toString":1}'),
        { a: { b: P.id } },
        { unknown: 'keep' },
      ),
      { a: { b: 1, c: '1' }, toString: 1 },
    );
    same(issues(check({ a: 1 }, P.map({}).strict(), { unknown: 'keep' })), ['unrecognized a']);
  });
  it('allows null in fields only', () => {
    const shape = { a: P.id.required(), b: { c: P.id }, list: [P.id] };
    same(permit({ a: null, b: { c: null } }, shape, { allowNull: true }), { a: null, b: { c: null } });
    same(issues(check({ list: [null] }, shape, { allowNull: true })), ['missing a', 'invalid list/0']);
  });
  it('sees each change to a shape that it has used often', () => {
    const shape = { a: P.id, inner: { b: P.id }, list: [{ c: P.id }] };
    const params = { a: '1', z: '1', inner: { b: '1', z: '1' }, list: [{ c: '1', z: '1' }] };
    for (const change of [
      () => (shape.a = P.string),
      () => (shape.z = P.id),
      () => delete shape.a,
      () => (shape.inner.z = P.id),
      () => (shape.inner.b = P.string),
      () => (shape.list[0].z = P.id),
      () => (shape.list[0] = P.anything),
      () => (shape.list[0] = { c: P.string }),
      () => delete shape.z && (shape.a = P.id),
    ]) {
      for (let call = 0; call < 200; call++) permit(params, shape);
      const before = permit(params, shape);
      change();
      same(permit(params, shape), P.map(shape).assert(params));
      expect(permit(params, shape)).not.to.deep.equal(before);
    }
  });
  it('ignores inherited options', () => {
    Object.prototype.unknown = 'keep';
    try {
      same(Object.keys(permit({ a: 1 }, {}, { label: 'a' })), []);
    } finally {
      delete Object.prototype.unknown;
    }
  });
  mistake(() => permit({}), /shape/);
  mistake(() => permit({}, { ids: P.array }, { onInvalid: 'log' }), /ids/);
  mistake(() => permit({}, {}, 'log'), /options/);
  mistake(() => permit({}, {}, null), /options/);
  mistake(() => permit({}, {}, { onInvalid: 'warn' }), /onInvalid/);
  mistake(() => permit({}, {}, { oninvalid: 'log' }), /oninvalid/);
  mistake(() => permit({}, {}, { unknown: 'drop' }), /unknown/);
  mistake(() => permit({}, {}, { logger: console.warn }), /logger/);
  mistake(() => permit({}, {}, { redact: 'pin' }), /redact/);
  mistake(() => permit({}, {}, { label: 1 }), /label/);
  mistake(() => permit({}, {}, { compile: false }), /compile/);
  for (const flag of ['allowNull', 'form', 'inPlace', 'logValues'])
    mistake(() => permit({}, {}, { [flag]: 'yes' }), flag);
  mistake(() => check({}, {}, { unknown: 'warn' }), /unknown/);
  mistake(() => check({}, {}, { onInvalid: 'log' }), /onInvalid/);
  mistake(() => configure({ label: 'a' }), /label/);
  mistake(() => configure({ compile: 0 }), /compile/);
  mistake(() => configure(), /options/);
  mistake(() => parameters({}, { bad: 1 }), /bad/);
  mistake(() => parameters({}).require(), /require/);
  mistake(() => parameters({}).require('__proto__'), /__proto__/);
  mistake(() => library.onViolation(), /function/);
});

describe('a ParameterError', () => {
  const error = thrown(() =>
    permit(
      { friends: [{}, { age: 'hunter2' }], n: -1 },
      { friends: [{ age: P.integer }], n: P.id, m: P.id.required() },
    ),
  );
  it('names the first issue and counts the rest', () =>
    same(error.message, 'Invalid parameter: friends/1/age must be an integer (and 2 more)'));
  it('has what frameworks answer 400 by', () =>
    same(
      [error.status, error.statusCode, error.expose, error.parameters],
      [400, 400, true, ['friends/1/age', 'n', 'm']],
    ));
  it('is its response body as JSON', async () => {
    same(error.toJSON().errors[0], { path: 'friends/1/age', message: 'must be an integer', code: 'integer' });
    same(
      [error.getResponse().status, await error.getResponse().json()],
      [400, JSON.parse(JSON.stringify(error))],
    );
  });
  it('cuts and escapes a key of the client', () => {
    const { message, parameters: paths } = thrown(() =>
      permit({ ['\n😀'.repeat(1e4)]: 1 }, {}, { unknown: 'reject' }),
    );
    same(
      [message.length < 400, message.includes('\n'), paths[0].length <= 200, paths[0].isWellFormed()],
      [true, false, true, true],
    );
  });
  const endless = P.lazy(() => P.array(endless));
  for (const [name, params, shape] of [
    ['InvalidParameterError', { a: 'x' }, { a: P.id }],
    ['IncorrectParameterError', { a: -1 }, { a: P.id }],
    ['MissingParameterError', {}, { a: P.id.required() }],
    ['UnrecognizedParameterError', { a: 1 }, P.map({}).strict()],
    ['ParameterLimitError', nest(300, (inner) => [inner], []), endless],
  ]) {
    it(`can be an ${name}`, () => {
      const raised = thrown(() => permit(params, shape));
      same(
        [
          raised.name,
          raised.constructor,
          raised instanceof library.ParameterError,
          raised instanceof library.ParseError,
        ],
        [name, library[name], true, true],
      );
    });
  }
});

describe('configure', () => {
  it('sets defaults that a call overrides, and that check and parse ignore', () => {
    const restoreFirst = configure({ unknown: 'keep' });
    const restore = configure({ onInvalid: 'log', allowNull: true, logger: { warn() {} } });
    try {
      same(permit({ a: 'x', b: null, c: 1 }, { a: P.id, b: P.id }, { onInvalid: undefined }), {
        a: 'x',
        b: null,
        c: 1,
      });
      same(
        issues(() => permit({ a: 'x' }, { a: P.id }, { onInvalid: 'raise' })),
        ['invalid a'],
      );
      same(
        [issues(check({ a: null }, { a: P.id })), issues(P.map({ a: P.id }).parse({ a: null }))],
        [['invalid a'], ['invalid a']],
      );
      restore();
      same([permit({ c: 1 }, {}), issues(() => permit({ a: 'x' }, { a: P.id }))], [{ c: 1 }, ['invalid a']]);
    } finally {
      restoreFirst();
    }
    same(permit({ c: 1 }, {}), {});
  });
});

describe('inPlace', () => {
  const after = (params, shape, options) => {
    logged(params, shape, { inPlace: true, ...options });
    return params;
  };
  it('writes values and leaves undeclared keys', () =>
    same(after({ id: '1', x: 'x' }, { id: P.id, n: P.id.default(1) }), { id: 1, x: 'x', n: 1 }));
  it('deletes what log-only mode left out', () =>
    same(after({ name: { $ne: null }, x: 1 }, { name: P.string }), { x: 1 }));
  it('deletes the refused keys of a record', () =>
    same(after({ a: '1', B: '2' }, P.record(P.id, P.regexp(/a/))), { a: 1 }));
  it('replaces bracket keys', () =>
    same(after({ 'ids[]': '1', 'x[]': '1', n: '' }, { ids: [P.id], n: P.id }, { form: true }), {
      'x[]': '1',
      ids: [1],
    }));
  it('writes items', () => same(after(['1', {}], [P.id]), [1]));
  it('takes params that hold nothing', () =>
    same([after(undefined, { a: P.id }), after({ a: 1 }, P.anything)], [undefined, { a: 1 }]));
  it('changes no prototype', () => {
    const params = after(
      JSON.parse('{"__proto__":{"admin":1},"constructor":{"prototype":{"admin":1}}}'),
      { constructor: P.anything },
      { unknown: 'keep' },
    );
    same([Object.getPrototypeOf(params), params.admin, {}.admin], [Object.prototype, undefined, undefined]);
  });
  it('writes nothing if it throws', () => {
    const params = { a: '1', b: 'x' };
    thrown(() => permit(params, { a: P.id, b: P.id }, { inPlace: true }));
    same(params, { a: '1', b: 'x' });
  });
  mistake(() => permit(new URLSearchParams(), {}, { inPlace: true }), /inPlace/);
  mistake(() => permit(Object.freeze({}), {}, { inPlace: true }), /frozen/);
});

describe('parameters', () => {
  const reject = { unknown: 'reject' };
  it('counts earlier keys as declared, even after a throw', () => {
    const params = parameters({ key: 1, id: '1', user: { name: 'a', id: 1 } });
    thrown(() => params.permit({ key: P.string }));
    same(
      issues(() => params.permit({ id: P.id }, reject)),
      ['unrecognized user'],
    );
    same(
      issues(() => params.require('user').permit({ name: P.string }, reject)),
      ['unrecognized user/id'],
    );
    same([params.require('user').permit({ id: P.id }, reject), params.permit({}, reject)], [{ id: 1 }, {}]);
  });
  it('counts a nested shape for a later require', () => {
    const params = parameters({ user: { a: 1, b: 2 } });
    params.permit({ user: { a: P.id } });
    same(params.require('user').permit({ b: P.id }, reject), { b: 2 });
  });
  it('counts them at the top level only', () => {
    const params = parameters({ id: 1, user: { id: 1 } });
    params.permit({ id: P.id });
    same(
      issues(() => params.permit({ user: {} }, reject)),
      ['unrecognized user/id'],
    );
  });
  for (const [params, wanted] of [
    [{}, 'missing user'],
    [{ user: null }, 'missing user'],
    [new URLSearchParams('user='), 'missing user'],
    [{ user: 'x' }, 'invalid user'],
    [{ 'user[age]': 1 }, 'invalid user'],
    [new URLSearchParams('user=1&user[age]=1'), 'invalid user'],
    [{ user: { age: 'x' } }, 'invalid user/age'],
    ['x', 'invalid'],
  ]) {
    it(`reports ${wanted}`, () =>
      same(
        issues(() => parameters(params, { allowNull: true }).require('user').permit({ age: P.id })),
        [wanted],
      ));
  }
  it('reads a form inside a form', () => {
    same(
      parameters(new URLSearchParams('a[b][ids]=1&a[b][n]='))
        .require('a')
        .require('b')
        .permit({ ids: [P.id], n: P.id }),
      { ids: [1] },
    );
  });
  it('goes on with {} in log-only mode', () => {
    const lines = [];
    const options = { onInvalid: 'log', label: 'require', logger: { warn: (line) => lines.push(line) } };
    same(
      parameters({}, options)
        .require('user')
        .permit({ n: P.id.default(1) }),
      { n: 1 },
    );
    same(parameters({ user: 'x' }, options).require('user').permit({ n: P.id }), {});
    same(lines, [
      'stronger-params [require]: user is required (received nothing)',
      'stronger-params [require]: user must be an object (received "x")',
    ]);
  });
});
