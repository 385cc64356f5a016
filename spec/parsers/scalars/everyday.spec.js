import { inspect } from 'node:util';
import { P, check, permit } from 'stronger-params';
import { issues, mistake, same, table } from '../../support/cases.js';

const query = (text) => new URLSearchParams(text);

table('P.text', P.text, ({ reads, refuses }) => {
  reads('  a\r\nb\rc\n\nd ', 'a\nb\nc\n\nd');
  reads('Zoë 😀');
  for (const blank of ['', ' \t\r\n', '\u00a0']) refuses(blank, 'incorrect', /not blank/);
  for (const text of ['a\0', '\ud800', 'a\udc00b']) refuses(text, 'incorrect', /NUL/);
  for (const other of [7, null, ['a']]) refuses(other);

  it('is absent when a form leaves it blank', () => {
    same(permit(query('a=+'), { a: P.text }), {});
    same(issues(check(query('a=+'), { a: P.text.required() })), ['missing a']);
  });
  it('counts a line break as one character', () =>
    same(P.text.and(P.length({ max: 3 })).assert('a\r\nb'), 'a\nb'));
});

table('P.flag', P.flag, ({ reads, refuses }) => {
  for (const set of ['', 'on', true, ['', ''], ['0', '']]) reads(set, true);
  for (const unset of ['false', 0, ['0']]) reads(unset, false);
  for (const other of ['no', null, [], {}]) refuses(other);

  it('is true for a key with no value, and false without the key', () =>
    same(permit(query('a&b=&c=0'), { a: P.flag, b: P.flag, c: P.flag, d: P.flag }), {
      a: true,
      b: true,
      c: false,
      d: false,
    }));
});

table('P.plainDate', P.plainDate, ({ reads, refuses }) => {
  for (const day of [
    '2014-05-13',
    '13.05.2014',
    'May 13, 2014',
    '2014-05-13T00:00:00+09:00',
    new Date('2014-05-13'),
  ])
    reads(day, '2014-05-13');
  reads('0001-1-1', '0001-01-01');
  refuses('2014-02-30', 'invalid', /exists/);
  refuses('2014-05-13T10:00:00Z', 'invalid', /without a time/);
  refuses('05/06/2014', 'invalid', /order/);
  refuses(new Date('+010000-01-01'), 'invalid', /four-digit/);
});

table('P.plainTime', P.plainTime, ({ reads, refuses }) => {
  reads(' 9:05 ', '09:05:00');
  reads('09:05:30');
  reads('09:05:30.5', '09:05:30.500');
  reads('09:05:30.0', '09:05:30');
  reads('23:59:59,9999', '23:59:59.999');
  for (const evening of ['9:05 pm', '9:05PM', '09:05:00 p.m.', '9:05\u202fPM']) reads(evening, '21:05:00');
  reads('12:30 am', '00:30:00');
  reads('12:30 pm', '12:30:00');
  for (const none of ['24:00', '10:60', '23:59:60', '13:00 pm', '0:30 am'])
    refuses(none, 'invalid', /exists/);
  for (const other of ['9', '9:5', '0905', '9.05', '10:00Z', '10:00+01:00', '10:00.5', '', 905, new Date(0)])
    refuses(other);
});

table(
  'P.enum of a TypeScript enum',
  P.enum({ 0: 'Low', '-1.5': 'Odd', Low: 0, Least: 0, Odd: -1.5, Name: 'Low2', Own: 'Own' }),
  ({ reads, refuses }) => {
    reads('0', 0);
    reads(-1.5);
    reads('Own');
    for (const name of ['Low', 'Odd', 'Name']) refuses(name, 'incorrect', /one of 0, -1.5, "Low2", "Own"$/);

    it('keeps a value that is also the name of a number', () =>
      same(P.enum({ A: 1, B: 'A' }).values, [1, 'A']));
    mistake(() => P.enum({}), /at least one/);
  },
);

table('P.datetime with an RFC 9557 suffix', P.datetime, ({ reads, refuses }) => {
  const nine = new Date('2021-03-01T09:00:00Z');
  for (const rest of [
    '10:00:00+01:00[Europe/Paris]',
    '10:00+01:00[Europe/Paris][u-ca=hebrew]',
    '10:00:00 01:00[Europe/Paris]',
    '10:00:00+01:00[!Europe/Paris][!u-ca=iso8601]',
    '10:00:00+01:00[!+01:00]',
    '10:00:00+01:00[Mars/Olympus_Mons]',
    '09:00:00Z[UTC]',
    '09:00:00Z[!Asia/Tokyo]',
    '04:00:00-05:00[!Etc/GMT+5]',
  ])
    reads(`2021-03-01T${rest}`, nine);
  for (const suffix of ['[!Asia/Tokyo]', '[!Mars/Olympus_Mons]', '[!-01:00]', '[!knort=blargel]'])
    refuses(`2021-03-01T10:00:00+01:00${suffix}`, 'invalid', /marked with !/);
  for (const rest of [
    '[Europe/Paris]',
    '+01:00[]',
    '+01:00[a b]',
    '+01:00[UTC][UTC]',
    '+01:00[UTC]x',
    '+01:00[UTC',
  ])
    refuses(`2021-03-01T10:00:00${rest}`);
  refuses('2021-03-01[Europe/Paris]');
});

table('P.url with a slip', P.url, ({ reads, refuses }) => {
  for (const url of ['https://https://example.com', 'HTTP://https//example.com', 'https://ftp://example.com'])
    refuses(url, 'invalid', /scheme only once/);
  for (const url of [
    'https://a.example,https://b.example',
    'https://a.example/x?y=1,http://b.example',
    'https://a.example,b.example/',
  ])
    refuses(url, 'invalid', /not several/);
  for (const url of [
    'http://http/health',
    'https://a.example/@48.1,11.5',
    'https://a.example/?urls=https://b.example,https://c.example',
    'https://web.archive.example/2020/https://a.example',
    'https://a,b@example.com',
  ])
    reads(url);
});

table('P.email beyond ASCII', P.email, ({ refuses }) => {
  for (const address of ['zoë@example.com', 'a@bücher.example']) refuses(address, 'invalid', /ASCII/);
  refuses('zoë', 'invalid', /^must be an email address$/);
});

table('an or with an exact parser', P.integer64.or(P.string), ({ refuses }) => {
  refuses(2 ** 60, 'invalid', /sent as a string, since a number beyond/);
  refuses(true, 'invalid', /^must be an integer or a string$/);
});

describe('a parser in console.log', () => {
  const order = P.map({
    id: P.id.required(),
    firstName: P.text.sentAs('first_name'),
    lines: [{ n: P.id.default(1) }],
  });

  it('says what it reads', () => {
    same(inspect(P.id.and(P.gte(1))), 'Parser<an integer that is at least 1>');
    same(inspect(P.map({}).rest(P.record(P.id))), 'Parser<{ other keys: { any key: an integer } }>');
    same(
      inspect(order),
      'Parser<{ id: an integer, firstName?: text (sent as first_name), lines?: [{ n?: an integer (with a default) }] }>',
    );
  });

  it('goes no deeper than it is asked to', () =>
    same(inspect(P.map({ a: { b: P.id } }), { depth: 0 }), 'Parser<{ a?: an object { b } }>'));

  it('does not trip over a lazy parser that is not there yet', () => {
    const early = P.lazy(() => late);
    same(inspect(early), 'Parser<lazy>');
    const late = P.id;
    same(inspect(early), 'Parser<an integer>');
  });
});
