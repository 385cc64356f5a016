import { expect } from 'chai';
import { right } from 'fp-ts/lib/Either.js';
import { configure, onViolation, P, permit } from 'stronger-params';
import { handler } from 'stronger-params/fetch';
import { endpoint } from 'stronger-params/http';
import { same } from '../../support/cases.js';
import { reported } from '../../support/reports.js';

const declare = (returns, options) => endpoint({ method: 'GET', url: '/', returns, options });

/** What is sent or thrown, and what is logged. */
async function outcome(returns, answer, options) {
  const lines = [];
  const serve = handler(
    declare(returns, { logger: { warn: (line) => lines.push(line) }, ...options }),
    () => answer,
  );
  return serve(new Request('http://localhost/')).then(
    async (got) => ({
      status: got.status,
      type: got.headers.get('content-type'),
      text: await got.text(),
      lines,
    }),
    (error) => ({ error, lines }),
  );
}
const of = (shape, body, options) => outcome({ 200: shape }, { status: 200, body }, options);
const LOG = { onInvalid: 'log' };
const rows = [{ unitCount: P.id.required().sentAs('unit_count'), note: P.string }];

describe('the declaration returns', () => {
  it('refuses what can never be sent', () => {
    for (const [returns, message] of [
      [[], 'an object of shapes by status'],
      [{}, 'at least one status'],
      [{ default: null }, 'from 200 to 599'],
      [{ 101: null }, 'from 200 to 599'],
      [{ 204: P.id }, 'cannot have a body'],
      [{ 200: 7 }, 'The response 200 must be a parser'],
      [{ 200: { photos: [P.file] } }, 'has a file inside'],
    ])
      expect(() => handler(declare(returns), () => {})).to.throw(TypeError, message);
  });
});

describe('an answer that does not fit', () => {
  it("keeps another branch's secret out of the log", async () => {
    const shape = P.tagged('t', { a: { x: P.id }, b: { x: P.string.sensitive() } });
    const lines = [];
    await of(shape, { t: 'a', x: 'dog' }, { ...LOG, logger: { warn: (line) => lines.push(line) } });
    expect(lines.join()).to.contain('[redacted]');
  });
  it('is a plain error with the endpoint, our names and no value', async () => {
    const { error, lines } = await of(rows, [{ unitCount: 1 }, { note: 12345 }]);
    same(
      [error.constructor, error.status, error.message, lines],
      [Error, undefined, 'Invalid answer of GET /: 1/unitCount is required (and 1 more)', []],
    );
    same((await of({ a: P.id }, 'text')).error.message, 'Invalid answer of GET /: (body) must be an object');
    expect((await of(P.record(P.id), { 'zoe@example.com': 'x' })).error.message).not.to.include('zoe');
  });

  it('is logged under our names, and sent as far as it is declared', async () => {
    const body = [{ unitCount: -1, note: { hash: 'x' }, hash: 'x' }, { unitCount: 2 }];
    const { status, text, lines } = await of(rows, body, { ...LOG, unknown: 'keep' });
    same([status, text, lines.length], [200, '[{"unit_count":-1},{"unit_count":2}]', 1]);
    expect(lines[0]).to.match(
      /^stronger-params \[GET \/ response\]: 0\/unitCount must be .*; 0\/note must be/,
    );
  });

  it('has no body where none of it is declared', async () => {
    for (const [status, line] of [
      [418, 'status must be 200 or 404, and is 418'],
      [404, '(body) must be absent'],
      [200, '(body) must be an array'],
    ]) {
      const got = await outcome({ 200: rows, 404: null }, { status, body: { hash: 'x' } }, LOG);
      same([got.status, got.type, got.text], [status, null, '']);
      expect(got.lines[0]).to.include(line);
    }
  });

  it('is an error under every policy if it is enforced, contains itself or is no answer', async () => {
    const tree = P.lazy(() => P.map({ next: tree }));
    const cycle = {};
    cycle.next = cycle;
    expect((await of({ a: P.id, b: P.id.enforce() }, { a: 'x', b: 'x' }, LOG)).error.message).to.match(
      /: b must/,
    );
    expect((await of(tree, cycle, LOG)).error.message).to.include('contains itself');
    cycle.others = Array(100_000).fill(cycle);
    expect((await of(P.anything, cycle, LOG)).error.message).to.match(/: next contains itself/);
    expect((await of(P.custom(right), cycle, LOG)).error.message).to.include('contains itself');
    for (const answer of [new Response('a'), { status: '200' }, { status: 101 }, null])
      expect((await outcome({ 200: null }, answer, LOG)).error.message).to.include(
        'must return { status, body }',
      );
    for (const headers of [[], { 'a b': 'c' }, { a: '€' }, { a: null }])
      expect((await outcome({ 200: null }, { status: 200, headers }, LOG)).error).to.be.instanceOf(TypeError);
  });

  it('shows no secret in the log, under either of its names', async () => {
    const shape = { a: P.id.sensitive(), b: P.id.sentAs('password'), token: P.id.sentAs('c') };
    const { lines } = await of(shape, { a: 'one', b: 'two', token: 'six' }, LOG);
    same(lines[0].match(/received [^)]*/g), Array(3).fill('received [redacted]'));
  });

  it('goes by a function or the configured policy, and is heard by listeners and reports', async () => {
    const heard = [];
    const stop = onViolation(({ label, action, issues }) => heard.push([label, action, issues[0].path]));
    const restore = configure({ onInvalid: ({ label }) => (label === 'rows response' ? 'ignore' : 'raise') });
    const { labels } = await reported(async () => {
      const ignored = await of(rows, [{}], { label: 'rows' });
      same([ignored.text, ignored.lines], ['[{}]', []]);
      expect((await of(rows, [{}])).error.message).to.include('0/unitCount');
    }).finally(() => (stop(), restore()));
    same(heard, [
      ['rows response', 'ignore', [0, 'unitCount']],
      ['GET / response', 'raise', [0, 'unitCount']],
    ]);
    same(labels.find(({ label }) => label === 'rows response').issues[0].path, '*/unitCount');
  });

  it("is never the client's fault, whatever a getter throws", async () => {
    const body = Object.defineProperty({}, 'a', { get: () => permit({}, { n: P.id.required() }) });
    const { error } = await of({ a: P.id }, body);
    same([error.constructor, error.cause.status], [Error, 400]);
  });
});

describe('the body of an answer', () => {
  it('is a file or JSON where the shape allows both, and empty for an absent value', async () => {
    const png = new File(['png'], 'a', { type: 'image/png' });
    const JSON_TYPE = 'application/json; charset=utf-8';
    for (const [shape, body, type, text] of [
      [P.file.or(P.map({ url: P.string })), png, 'image/png', 'png'],
      [P.file.or(P.map({ n: P.id })), { n: 1, hash: 'x' }, JSON_TYPE, '{"n":1}'],
      [P.file.and(P.mediaType('image/png')), png, 'image/png', 'png'],
      [P.file.nullable(), null, null, ''],
      [P.id.optional(), undefined, null, ''],
      [P.bigid, 7n, JSON_TYPE, '"7"'],
    ])
      same(await of(shape, body), { status: 200, type, text, lines: [] });
    expect((await of(P.file.and(P.mediaType('image/gif')), png)).error.message).to.include('image/gif');
  });

  it('stays JSON under a type that would be false', async () => {
    const headers = { 'content-type': 'text/html' };
    const { type } = await outcome({ 200: { a: P.string } }, { status: 200, body: { a: '<b>' }, headers });
    same(type, 'application/json; charset=utf-8');
  });
});
