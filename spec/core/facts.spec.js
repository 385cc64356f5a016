import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import { check, fieldErrors, onViolation, P, permit } from 'stronger-params';
import { dateFormat, datetimeIn } from 'stronger-params/dates';
import { permitRequest } from 'stronger-params/fetch';
import { mistake, same, show, thrown } from '../support/cases.js';

const ROWS = [
  [P.id, 'x', {}],
  [P.id, [1], { cause: 'list' }],
  [P.id, -1, { min: 0, max: 2 ** 31 - 1, missed: 'min' }],
  [P.bigid, '9'.repeat(2000), { min: 0n, max: 2n ** 63n - 1n, missed: 'max' }],
  [P.bigint, '9'.repeat(2000), { precision: 1000 }],
  [P.gte(5).message('no'), 3, { min: 5, missed: 'min' }],
  [P.gt(5), 5, { min: 5, missed: 'min' }],
  [P.lt('0.5'), 1, { max: '0.5', missed: 'max' }],
  [P.lt(new Date(0)), new Date(0), { max: new Date(0), missed: 'max' }],
  [P.between(1, 5), 0, { min: 1, max: 5, missed: 'min' }],
  [P.between(1, 5), 6, { min: 1, max: 5, missed: 'max' }],
  [P.between(1, 5), 'x', { min: 1, max: 5 }],
  [P.length({ min: 2, max: 3 }), '😀', { min: 2, max: 3, missed: 'min' }],
  [P.length({ max: 1 }), [1, 2], { max: 1, missed: 'max' }],
  [P.length(1), 7, { min: 1, max: 1 }],
  [P.byteLength({ min: 2, max: 2 }), '€', { min: 2, max: 2, missed: 'max' }],
  [P.byteLength({ min: 1 }), new Blob([]), { min: 1, missed: 'min' }],
  [P.unixTime, 1e12, { min: 0, max: 253_402_300_799, missed: 'max' }],
  [P.enum('a', 1), 'b', { values: ['a', 1] }],
  [P.literal(true), 'b', { values: [true] }],
  [P.tagged('type', { a: {} }), { type: 'b' }, { values: ['a'] }],
  [P.decimal(4, 2), '123', { precision: 4, scale: 2 }],
  [P.decimal(4, 2), '1,5', { precision: 4, scale: 2, cause: 'comma' }],
  [P.mediaType('image/*'), new Blob([]), { types: ['image/*'] }],
  [P.regexp(/^a/i), 'b', { pattern: '/^a/i' }],
  [dateFormat('dd/MM'), 'b', { pattern: 'dd/MM' }],
  [datetimeIn('Europe/Berlin'), '2024-03-31T02:30', { timeZone: 'Europe/Berlin', cause: 'skipped' }],
  [P.uuidV7, 'x', { version: 7 }],
  [P.date, '2021-11-31', { cause: 'impossible' }],
  [P.or(P.id, P.enum('a')), 'b', { codes: ['id', 'enum'] }],
  [P.record(P.id, P.enum('a')), { b: 1 }, { values: ['a'], cause: 'key' }],
  [P.map({ colour: P.id }).strict(), { color: 1 }, { suggestion: 'colour' }],
  [P.json(), '['.repeat(10_002), { max: 10_000, missed: 'max' }],
];

describe('the facts of an issue', () => {
  const docs = readFileSync('docs/messages.md', 'utf8');
  for (const [parser, input, facts] of ROWS) {
    it(`of ${show(parser)} for ${show(input)}`, () => {
      const [issue] = parser.parse(input).left;
      same(issue.facts, facts);
      for (const word of [issue.code, ...Object.keys(facts), facts.cause ?? issue.code])
        expect(docs).to.match(new RegExp(`\\b${word}\\b`));
    });
  }

  it('are not enumerable', () => {
    const [issue] = P.gte(1).parse(0).left;
    same(issue, { kind: 'incorrect', code: 'gte', path: [], message: 'must be at least 1' });
    same(JSON.parse(JSON.stringify(issue)), issue);
  });

  it('cannot change the parser', () => {
    const [size, day] = [P.enum('a'), P.gte(new Date(5))];
    size.parse('b').left[0].facts.values.push('b');
    day.parse(new Date(0)).left[0].facts.min.setTime(0);
    same([size.parse('b')._tag, day.parse(new Date(0))._tag], ['Left', 'Left']);
  });

  it('reach errors, policies and listeners, under a secret key too', async () => {
    const shape = { password: P.id.and(P.gte(5)) };
    const seen = [];
    const stop = onViolation(({ issues }) => seen.push(issues[0]));
    const onInvalid = ({ issues }) => seen.push(issues[0]) && 'raise';
    const { issues } = thrown(() => permit({ password: 1 }, shape, { onInvalid }));
    stop();
    const error = await permitRequest(new Request('http://localhost?password=1'), { query: shape }).catch(
      (one) => one,
    );
    same(
      [...seen, issues[0], error.issues[0]].map(({ facts }) => facts),
      Array(4).fill({ min: 5, missed: 'min' }),
    );
  });

  it('have the limit of a body', async () => {
    const request = new Request('http://localhost', {
      method: 'POST',
      body: '{"a":1}',
      headers: { 'content-type': 'application/json' },
    });
    const error = await permitRequest(request, { body: {} }, { maxBodyBytes: 2 }).catch((one) => one);
    same(error.issues[0].facts, { max: 2, missed: 'max' });
  });
});

describe('fieldErrors with translate', () => {
  const { left } = check({ a: 0 }, { a: P.gte(1), b: P.id.required() });
  it('keeps the English for undefined', () =>
    same(
      fieldErrors(left, ({ facts }) => facts.min && `mindestens ${facts.min}`),
      { a: ['mindestens 1'], b: ['is required'] },
    ));
  mistake(() => fieldErrors(left, {}), /a function/);
  mistake(() => fieldErrors(left, async () => 'later'), /result of translate/);
});
