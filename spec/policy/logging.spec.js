import { mock } from 'node:test';
import { inspect } from 'node:util';
import { expect } from 'chai';
import * as E from 'fp-ts/lib/Either.js';
import { configure, onViolation, P, permit } from 'stronger-params';
import { permitRequest } from 'stronger-params/fetch';
import { startReport } from 'stronger-params/report';
import { logged, nest, same, show, thrown } from '../support/cases.js';

function heardOf(attempt) {
  const heard = [];
  const stop = onViolation((violation) => heard.push(violation));
  try {
    attempt();
  } finally {
    stop();
  }
  return heard;
}

const received = (params, shape, options) =>
  heardOf(() => logged(params, shape, options))[0].issues[0].received;

describe('a preview', () => {
  const cycle = {};
  const hostile = new Proxy({}, { ownKeys: () => thrown(() => {}) });
  for (const [value, wanted] of [
    ['a"\n\u007f\u2028\u202e', '"a\\"\\n\\u007f\\u2028\\u202e"'],
    ['y'.repeat(1e6), 'string(1000000)'],
    ['\0'.repeat(19), `"${'\\u0000'.repeat(13)}…`],
    [1.5, '1.5'],
    [NaN, 'NaN'],
    [true, 'true'],
    [5n, '5'],
    [10n ** 5000n, 'bigint'],
    [Symbol('secret'), 'symbol'],
    [() => 1, 'function'],
    [['secret'], 'array(1)'],
    [Object.assign(cycle, { cycle }), 'object(1)'],
    [nest(100_000, (inner) => [inner], 1), 'array(1)'],
    [new File(['abc'], 'secret'), 'file(3 bytes)'],
    [Buffer.from('abc'), 'bytes(3)'],
    [new Date(0), 'date'],
    [new Map(), 'object'],
    [hostile, 'object'],
  ]) {
    it(`is ${wanted}`, () => same(received({ a: value }, { a: P.nil }), wanted));
  }
  it('is null for null', () => same(received({ a: null }, { a: P.id }), 'null'));
  it('is of the value as it came', () => same(received({ a: '900' }, { a: P.id.and(P.lte(5)) }), '"900"'));
  it('has only type and size with logValues: false', () =>
    same(received({ a: 'abc' }, { a: P.id }, { logValues: false }), 'string(3)'));
  it('has only type and size for the text of P.json', () => {
    for (const parser of [P.json(), P.json().or(P.id)])
      same(received({ a: '{"pin":1' }, { a: parser }), 'string(8)');
  });
});

describe('a secret', () => {
  const SECRET = 'hunter2';
  const echoing = P.custom((value) => E.left(`${value} is wrong`));
  const hides = (params, shape, options) =>
    it(`in ${show(params)} reaches no log, listener or error`, () => {
      let lines, error;
      const heard = heardOf(() => {
        ({ lines } = logged(params, shape, options));
        error = thrown(() => permit(params, shape, options));
      });
      expect(lines[0]).to.contain('[redacted]');
      expect(inspect([lines, heard, error, error.toJSON()], { depth: 9 })).not.to.contain(SECRET);
    });
  for (const key of [
    'password',
    'newPasswd',
    'PWD',
    'client_secret',
    'apiToken',
    'jwt',
    'x-api-key',
    'Authorization',
    'cookie',
    'sessionId',
    'otp',
    'ssn',
    'creditcard',
    'cvv',
    'iban',
    'pass',
    'x-auth',
    'userPIN',
    'sig',
    'X-Amz-Signature',
    '_csrf',
    'XSRF',
    'connect.sid',
    'PHPSESSID',
  ]) {
    hides({ [key]: SECRET }, { [key]: P.id });
  }
  hides({ card: { numbers: [SECRET] } }, { card: { numbers: [P.id] } });
  hides({ any: { password: SECRET } }, { any: P.record(P.id) });
  hides({ password: SECRET }, { password: echoing });
  hides({ userPIN: SECRET }, { userPIN: P.id }, { redact: ['Pin'] });
  hides({ pin: SECRET }, { pin: P.id }, { redact: [/^pin$/g] });
  hides({ a: SECRET }, { a: P.id.sensitive().and(P.gte(0)).or(P.nil).nullable() });
  hides({ a: SECRET }, { a: P.lazy(() => P.id.sensitive()).or(P.nil) });
  hides({ a: SECRET }, { a: echoing.sensitive() });
  hides({ a: SECRET }, P.map({}).merge(P.map({ a: P.id }).sensitive()));
  hides({ a: SECRET }, { a: [P.lazy(() => P.id.sensitive())] });
  hides({ a: SECRET }, { a: P.lazy(() => P.string.sensitive()).and(P.length(1)) });
  hides({ a: SECRET }, { a: P.lazy(() => P.string.sensitive()).refine(() => false, 'no') });
  hides({ a: `${SECRET},x` }, { a: P.list(P.string.sensitive()).and(P.length(1)) });
  hides({ a: SECRET }, { a: [P.id.sensitive()] });
  hides({ a: { b: [SECRET] } }, { a: P.map({ b: [P.id] }).sensitive() });
  hides({ a: { [SECRET]: 'x' } }, { a: P.record(P.id).sensitive() });
  hides({ a: { [SECRET]: 'x' } }, { a: P.record(P.id, P.string.sensitive()) });
  hides({ a: { [SECRET]: 1 } }, { a: P.map({}).sensitive() }, { unknown: 'reject' });

  it('that is a key under a redacted key reaches no log', () => {
    expect(logged({ tokens: { [SECRET]: 'x' } }, { tokens: P.record(P.id) }).lines[0]).to.contain(
      'tokens/[redacted]',
    );
  });
  it('that is an index inside a sensitive array reaches no log', () => {
    expect(
      logged({ a: { 4111111111111111: 'x' } }, { a: P.array(P.id).sensitive() }).lines[0],
    ).not.to.contain('4111');
  });
  it('that is spelled inside a text, or quoted by a message, reaches no log', () => {
    const { lines } = logged(
      { a: `{"password":"${SECRET}"}`, b: `x=1&token=${SECRET}`, c: 'at: noon' },
      { a: {}, b: {}, c: {} },
    );
    expect(lines[0]).to.contain('at: noon').and.not.to.contain(SECRET);
    expect(logged({ a: SECRET }, { a: echoing }, { logValues: false }).lines[0]).not.to.contain(SECRET);
  });
  for (const value of [
    `https%3A%2F%2Fa.example%2F%3Ftoken%3D${SECRET}`,
    `token%253D${SECRET}`,
    `https://a.example/back?code=${SECRET}`,
    `postgres://app:${SECRET}${'x'.repeat(100)}@db/x`,
    `https://${SECRET}@git.example`,
    `app:${SECRET}@db`,
    `password[new]=${SECRET}`,
    `<password>${SECRET}</password>`,
    `--password ${SECRET}`,
    `{\\"pin\\":\\"${SECRET}\\"}`,
    `Bearer ${SECRET}`,
    `basic%20${SECRET}`,
    `eyJhbGciOi.${SECRET}.x`,
    `sk_live_${SECRET}`,
    `${SECRET}f3a9c0d1e2b4a5c6`,
    '4111 1111 1111 1111',
    4111111111111111,
  ]) {
    it(`in the value ${show(value)} is shown by its type only`, () =>
      expect(received({ a: value }, { a: P.nil })).to.match(/^(?:string\(\d+\)|number)$/));
  }
  for (const key of [
    `{"password":"${SECRET}"}`,
    `token=${SECRET}`,
    `a ${SECRET}`,
    `${SECRET}@a.example`,
    `${SECRET}f3a9c0d1`,
    `sk_live_${SECRET}`,
    '4111111111111111',
  ]) {
    it(`in the key ${key} is shown by its length only`, () => {
      const report = startReport();
      let lines;
      const heard = heardOf(
        () =>
          ({ lines } = logged({ [key]: 1, a: { [key]: 'x' } }, { a: P.record(P.id) }, { unknown: 'warn' })),
      );
      report.stop();
      expect(lines[0]).to.contain(`a/key(${key.length}) must`).and.contain(`; key(${key.length}) is not`);
      expect(JSON.stringify([lines, heard, report])).not.to.match(/hunter2|4111/);
    });
  }
  it('is not suspected of ordinary keys and values', () => {
    for (const key of [
      'author',
      'passenger',
      'shipping',
      'design',
      'president',
      'address2',
      'größe',
      'utm_source',
    ])
      expect(logged({ [key]: 'Zoë 2' }, P.record(P.id)).lines[0]).to.contain(
        `${key} must be an integer (received "Zoë 2")`,
      );
    for (const value of ['2021-11-31T10:00:00+01:00', '1600000000000'])
      same(received({ a: value }, { a: P.nil }), `"${value}"`);
  });
  it('is named by configure and the call together', () => {
    const restore = configure({ redact: ['pin'] });
    try {
      const [line] = logged(
        { pin: 'a', tan: 'b', age: 'c' },
        { pin: P.id, tan: P.id, age: P.id },
        { redact: ['tan'] },
      ).lines;
      same(line.match(/received [^)]+/g), ['received [redacted]', 'received [redacted]', 'received "c"']);
    } finally {
      restore();
    }
  });
});

describe('a log line', () => {
  it('has the label, paths, messages and previews', () => {
    const { lines } = logged(
      { a: 'x', b: [1, -1] },
      { a: P.id, b: [P.id.and(P.gte(0)).message('must be an id')] },
      { label: 'GET /a' },
    );
    same(lines, [
      'stronger-params [GET /a]: a must be an integer (received "x"); b/1 must be an id (received -1)',
    ]);
  });
  it('is one line of at most 2,000 characters', () => {
    const params = Object.fromEntries(
      Array.from({ length: 300 }, (_, n) => [`${n}\r\n\u2028\u001b[31m`.repeat(500), 1]),
    );
    const { lines } = logged(params, {}, { unknown: 'reject', label: 'a\n'.repeat(5000) });
    same([lines.length, lines[0].length <= 2000, /[\p{Cc}\p{Zl}]/u.test(lines[0])], [1, true, false]);
    expect(lines[0]).to.match(/\(and \d+ more\)$/);
  });
  it('goes to the console by default', () => {
    const warn = mock.method(console, 'warn', () => {});
    try {
      permit('default logger', P.nil, { onInvalid: 'log' });
    } finally {
      warn.mock.restore();
    }
    same(warn.mock.calls[0].arguments, [
      'stronger-params: (params) must be null (received "default logger")',
    ]);
  });
});

describe('repeats', () => {
  let now;
  let clock;
  beforeEach(() => {
    now = Date.now();
    clock = mock.method(Date, 'now', () => now);
  });
  afterEach(() => clock.mock.restore());
  const flood = (count, label, paramsOf, shape, options) =>
    Array.from({ length: count }, (_, n) => logged(paramsOf(n), shape, { label, ...options }).lines).flat();

  it('are logged ten times a minute, and the next line counts the rest', () => {
    const send = (count) => flood(count, 'repeats', () => ({ a: 'x' }), { a: P.id });
    same(send(500).length, 10);
    now += 59_999;
    same(send(1), []);
    now += 1;
    same(
      send(2).map((line) => /\(491 similar held back\)$/.test(line)),
      [true, false],
    );
  });
  it('share a pattern across indexes, record keys and undeclared keys', () => {
    same(flood(50, 'indexes', (n) => [...Array(n).fill(1), 'x'], [P.id]).length, 10);
    same(flood(50, 'records', (n) => ({ [`k${n}`]: 'x' }), P.record(P.id)).length, 10);
    same(flood(50, 'undeclared', (n) => ({ [`k${n}`]: 'x' }), {}, { unknown: 'warn' }).length, 10);
  });
  it('do not hide a new issue in the same call', () => {
    flood(50, 'mixed', () => ({ a: 'x' }), { a: P.id });
    same(
      flood(1, 'mixed', () => ({ a: 'x', b: 'x' }), { a: P.id, b: P.id }),
      ['stronger-params [mixed]: b must be an integer (received "x")'],
    );
  });
  it('do not count what had no room in a line', () => {
    const shape = Object.fromEntries(Array.from({ length: 60 }, (_, n) => [`field${n}`, P.id]));
    flood(
      10,
      'room',
      () => Object.fromEntries(Object.keys(shape).map((key) => [key, 'x'.repeat(90)])),
      shape,
    );
    same(flood(1, 'room', () => ({ field59: 'x' }), shape).length, 1);
  });
  it('all reach a listener', () => same(heardOf(() => flood(50, 'heard', () => 'x', P.id)).length, 50));
  it('are bounded under invented labels', () => {
    // An hour ago, so that the rations have run out by the time of the tests that follow.
    now -= 3_600_000;
    let count = 0;
    const logger = { warn: () => count++ };
    for (let n = 0; n < 6000; n++) permit('x', P.id, { onInvalid: 'log', label: `invented ${n}`, logger });
    expect(count).to.be.within(10, 2010);
    const before = count;
    now += 60_000;
    permit('x', P.id, { onInvalid: 'log', label: 'a minute later', logger });
    same(count, before + 1);
  });
});

describe('a listener', () => {
  it('hears every policy until it unsubscribes', () => {
    const heard = heardOf(() => {
      thrown(() => permit('x', P.id));
      logged('x', P.id);
      logged('x', P.id, { onInvalid: () => 'ignore' });
      thrown(() => logged('x', P.id.enforce()));
      permit(1, P.id);
    });
    logged('x', P.id);
    same(
      heard.map(({ action }) => action),
      ['raise', 'log', 'ignore', 'raise'],
    );
  });
  it('cannot fail the request or change its error', () => {
    const stops = [
      onViolation(({ issues }) => issues[0].path.push('changed')),
      onViolation(() => thrown(() => {})),
      onViolation(() => Promise.reject(new Error('down'))),
    ];
    try {
      same(logged({ a: 'x' }, { a: P.id }, { logger: { warn: () => thrown(() => {}) } }).value, { a: 'x' });
      same(
        heardOf(() => same(thrown(() => permit({ a: 'x' }, { a: P.id })).issues[0].path, ['a']))[0].issues[0]
          .path,
        ['a'],
      );
    } finally {
      for (const stop of stops) stop();
    }
  });
});

describe('a cookie', () => {
  it('is in no log line, violation or message', async () => {
    const said = [];
    const stop = onViolation((violation) => said.push(violation));
    const cookies = { page: P.id, theme: P.custom((value) => E.left(`${value} is unknown`)) };
    const request = () =>
      new Request('http://localhost/', { headers: { cookie: 'page=hunter2; theme=hunter2' } });
    await permitRequest(
      request(),
      { cookies },
      { onInvalid: 'log', logger: { warn: (line) => said.push(line) } },
    );
    await permitRequest(request(), { cookies }).catch((error) => said.push(error));
    stop();
    same([said.length, JSON.stringify(said).includes('hunter2')], [4, false]);
  });
});
