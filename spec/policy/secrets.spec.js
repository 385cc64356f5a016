import { expect } from 'chai';
import Joi from 'joi';
import { P } from 'stronger-params';
import { z } from 'zod';
import { logged, same } from '../support/cases.js';

const lineOf = (...given) =>
  logged(...given)
    .lines.join()
    .replace(/^.*?\]: /, '');

describe('a field is a secret', () => {
  it('by its name, for redact', () =>
    same(
      lineOf({ a: [{ tax_id: 'dog' }] }, P.map({ a: [{ taxId: P.id }] }).keysSentAs('snake_case'), {
        redact: [/^taxId$/],
      }),
      'a/0/tax_id must be an integer (received [redacted])',
    ));
  it('by its name, for the built-in list', () => {
    for (const name of ['password', 'dateOfBirth'])
      expect(lineOf({ p: 'dog' }, { [name]: P.id.sentAs('p') })).to.match(/received \[redacted\]/);
  });
  it('with the keys that a client has put inside it', () =>
    same(
      lineOf({ t: { dog: 'x' } }, { taxes: P.record(P.id).sentAs('t') }, { redact: ['taxes'] }),
      't/[redacted] must be an integer (received [redacted])',
    ));
  it('with a dotted key inside it', () => {
    const shape = {
      vault: P.map({ a: P.id }).sensitive(),
      password: P.string,
      taxId: P.string.sentAs('t'),
      user: { hint: P.string.sensitive() },
    };
    for (const key of ['vault.dog', 'password.dog', 't.dog', 'user.hint.dog'])
      expect(
        lineOf(new URLSearchParams([[key, 'x']]), shape, { unknown: 'reject', redact: ['taxId'] }),
      ).to.match(/^[^ ]+\.\[redacted\] is not a known/);
  });
});

describe('a code', () => {
  for (const key of [
    'mfaCode',
    'verification_code',
    'one-time-code',
    'oneTimeCode',
    '2fa_code',
    'smsCode',
    'recoveryCodes',
    'code',
  ])
    it(`is a secret as ${key}`, () =>
      expect(lineOf({ [key]: '481516' }, { [key]: P.uuid })).not.to.contain('481516'));
  for (const [key, value] of [
    ['countryCode', 'XX'],
    ['zip_code', '10115'],
    ['code', 'XX'],
  ])
    it(`is shown as ${key}`, () => expect(lineOf({ [key]: value }, { [key]: P.uuid })).to.contain(value));
});

describe("another library's message", () => {
  const KEY = 'sk_live_51Habc9Xq7';
  for (const [schema, value, line] of [
    [Joi.object({}), { [KEY]: 1 }, 'a/key(18) is not allowed (received 1)'],
    [Joi.object({ n: Joi.number() }), { n: 'x' }, 'a/n must be a number (received "x")'],
    [
      Joi.object({ password: Joi.object().pattern(/./, Joi.number()) }),
      { password: { dog: 'x' } },
      'a/password/[redacted] must be a number (received [redacted])',
    ],
    [Joi.string().pattern(/^a$/), KEY, 'a is not valid (received string(18))'],
    [
      Joi.string().max(2).messages({ 'string.max': 'bad {{#value}}' }),
      'a@b',
      'a is not valid (received string(3))',
    ],
    [z.strictObject({}), { [KEY]: 1 }, 'a has a key that is not known (received object(1))'],
  ])
    it(`is logged as ${line}`, () => same(lineOf({ a: value }, { a: P.from(schema) }), line));

  it('still tells the client its key', () =>
    same(P.from(z.strictObject({})).parse({ colour: 1 }).left[0].message, 'Unrecognized key: "colour"'));
});
