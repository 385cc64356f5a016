import { createHash } from 'node:crypto';
import * as E from 'fp-ts/lib/Either.js';
import { onViolation, P, parameters, permit } from 'stronger-params';
import { permitRequest } from 'stronger-params/fetch';
import { logged, same, show, thrown } from '../support/cases.js';

/** The issues as a log, a listener and a report get them. */
async function shownOf(attempt) {
  const shown = [];
  const stop = onViolation(({ issues }) => shown.push(...issues));
  try {
    await attempt();
  } finally {
    stop();
  }
  return shown;
}
const quiet = { onInvalid: () => 'ignore' };
const previews = async (params, shape, options) =>
  (await shownOf(() => permit(params, shape, { ...quiet, ...options }))).map(({ received }) => received);

describe('a value in a log', () => {
  for (const value of [
    ...[
      'last',
      'in_progress',
      'inProgress',
      'IN-PROGRESS',
      'Europe/Berlin',
      '[object Object]',
      '東京タワー',
      'हिन्दी',
      '',
    ],
    ...[
      '1,50',
      '-12',
      '1e3',
      '12px',
      '50%',
      '1,234,567.89',
      '123456.78',
      '1000000000',
      0.1 + 0.2,
      1e21,
      -Infinity,
    ],
    ...['2023-02-29T10:00:00Z', '2023-02-29 10:00:00.123456+0100', '05/06/2024', '0000-00-00', '25:61'],
  ])
    it(`is shown if it is ${show(value)}`, async () =>
      same(await previews({ a: value }, { a: P.nil }), [
        typeof value === 'string' ? `"${value}"` : String(value),
      ]));

  for (const value of [
    ...['a@b.de', 'zoe@example.com', 'zoe%40a.example', 'zoe＠a.example'],
    ...[
      '+49 30 5550123',
      '(555) 010-4477',
      '555.010.4477',
      '555-0104',
      '0123-45-67',
      '12.34.5678',
      '5550104477',
      '06 12 34 56 78',
      '５５５０１０４',
    ],
    ...[
      5550104477,
      5550104477n,
      'xK9mP2qL',
      'Tr0ub4dor',
      'https://a.example/b/c',
      'a sentence that a user wrote',
    ],
  ])
    it(`is not shown if it is ${show(value)}`, async () =>
      same(await previews({ a: value }, { a: P.nil }), [
        typeof value === 'string' ? `string(${value.length})` : typeof value,
      ]));
});

describe('a random token', () => {
  const [small, digits] = ['abcdefghijklmnopqrstuvwxyz', '0123456789'];
  const letters = small + small.toUpperCase();
  const tokensOf = (alphabet) =>
    Array.from({ length: 2000 }, (_, n) => {
      const bytes = createHash('sha512').update(`${alphabet}${n}`).digest();
      return Array.from(
        bytes.subarray(0, [20, 20, 21, 22, 32, 43][n % 6]),
        (byte) => alphabet[byte % alphabet.length],
      ).join('');
    });

  for (const [name, alphabet] of Object.entries({
    digits,
    hex: `${digits}abcdef`,
    base32: `${small.toUpperCase()}234567`,
    base36: small + digits,
    base58: (letters + digits).replaceAll(/[0OIl]/g, ''),
    base62: letters + digits,
    base64: `${letters}${digits}+/`,
    base64url: `${letters}${digits}-_`,
    'small letters': small,
    letters,
  }))
    it(`in ${name} is shown neither as a value nor as a key`, async () => {
      const tokens = tokensOf(alphabet);
      const shown = await shownOf(() => {
        for (const token of tokens)
          permit({ a: token, [token]: 1 }, { a: P.nil }, { ...quiet, unknown: 'reject' });
      });
      same(shown.length, 2 * tokens.length);
      same(
        tokens.filter((token, n) => JSON.stringify(shown.slice(2 * n, 2 * n + 2)).includes(token)),
        [],
      );
    });

  for (const token of ['ceechrcablindsasakum', 'RUNASHRECLALYSOMIFNR', 'fdedabacacbffadedaee'])
    it(`is not shown as a key though it is as close to words as ${token}`, async () =>
      same((await shownOf(() => permit({ [token]: 1 }, {}, { ...quiet, unknown: 'reject' })))[0].path, [
        'key(20)',
      ]));

  it('is told from a long name', async () => {
    const names = [
      'shipping_address_line_1',
      'post_logout_redirect_uri',
      'x-amz-server-side-encryption',
      'numberOfItemsPerPage',
      'disablenotifications',
      'MAXIMUM_RETRY_INTERVAL',
      'lieferadresse_straße_zusatz',
    ];
    const params = Object.fromEntries(
      [...names, 'customer_reference_qzkxvbnwpfhgjdtrmlcy'].map((key) => [key, 1]),
    );
    const shown = await shownOf(() => permit(params, {}, { unknown: 'warn', logger: { warn() {} } }));
    same(
      shown.map(({ path }) => path[0]),
      [...names, 'key(39)'],
    );
  });
});

describe('a value that its place gives away', () => {
  for (const key of ['birthday', 'date_of_birth', 'BIRTHDATE', 'dob', 'userDOB', 'user_dob', 'bornOn'])
    it(`is redacted under ${key}`, async () =>
      same(
        await previews(
          { [key]: '1990-02-30', a: { [key]: { year: 'x' } } },
          { [key]: P.date, a: { [key]: { year: P.id } } },
        ),
        ['[redacted]', '[redacted]'],
      ));

  for (const [entry, shape, wanted] of [
    [{ name: 'DB_PASSWORD', value: 'x' }, { value: P.id }, '[redacted]'],
    [{ Value: 'x', Setting: 'stripe.key' }, { Value: P.id }, '[redacted]'],
    [{ op: 'add', path: '/dob', value: { text: 'x' } }, { value: { text: P.id } }, '[redacted]'],
    [{ field: 'password', to: 'x' }, { to: P.id }, '[redacted]'],
    [['API_TOKEN', 'x'], [P.enum('API_TOKEN')], '[redacted]'],
    [{ name: 'PORT', value: 'x' }, { value: P.id }, '"x"'],
    [{ name: 'DB_PASSWORD' }, { name: P.id }, '"DB_PASSWORD"'],
    [{ name: 'Keyboard', price: 'x' }, { price: P.id }, '"x"'],
    [{ adobe: 'x' }, { adobe: P.id }, '"x"'],
  ])
    it(`is ${wanted} in ${show(entry)}`, async () =>
      same(await previews({ env: [entry] }, { env: [shape] }), [wanted]));

  it('is redacted beside a name that the option redact has', async () =>
    same(await previews({ name: 'tan', value: 'x' }, { value: P.id }, { redact: ['tan'] }), ['[redacted]']));

  it('is redacted in a query, and below require', async () => {
    const shape = { name: P.string, value: P.id };
    const request = new Request('http://localhost/?env[0][name]=DB_PASSWORD&env[0][value]=x');
    const shown = await shownOf(async () => {
      await permitRequest(request, { query: { env: [shape] } }, quiet);
      parameters({ env: { name: 'DB_PASSWORD', value: 'x' } })
        .require('env')
        .permit(shape, quiet);
    });
    same(
      shown.map(({ received }) => received),
      ['[redacted]', '[redacted]'],
    );
  });

  it("is in no message of the log, while the client's error keeps its own", () => {
    const input = [{ dob: '1990-02-30' }, { dob: P.custom((value) => E.left(`${value} is no day`)) }];
    same(logged(...input).lines[0].includes('1990'), false);
    same(thrown(() => permit(...input)).issues[0].message, '1990-02-30 is no day');
  });
});
