import { expect } from 'chai';
import fc from 'fast-check';
import { P } from 'stronger-params';
import { holds } from '../../support/arbitraries.js';
import { issues, logged, same } from '../../support/cases.js';

const ID = '1234567890123456789';
const NEXT = '1234567890123456790';

describe('a bare number in JSON', () => {
  const reads = (text, shape, wanted) =>
    it(`is read in ${text}`, () => same(P.json(shape).assert(text), wanted));
  const refuses = (text, shape, ...wanted) =>
    it(`is refused in ${text}`, () => same(issues(P.json(shape).parse(text)), wanted));

  reads(ID, P.bigid, BigInt(ID));
  reads(`{"id" : -${ID}}`, { id: P.integer64 }, { id: -BigInt(ID) });
  reads(`[${ID},${NEXT},1]`, [P.bigid], [BigInt(ID), BigInt(NEXT), 1n]);
  reads(`{"a":${ID},"b":${NEXT}}`, P.record(P.bigid), { a: BigInt(ID), b: BigInt(NEXT) });
  reads(`{"ids":${ID}}`, { ids: P.list(P.bigid) }, { ids: [BigInt(ID)] });
  reads(`{"\\u0069d":${ID}}`, { id: P.bigid }, { id: BigInt(ID) });
  reads(`{"id":${ID},"id":${NEXT}}`, { id: P.bigid }, { id: BigInt(NEXT) });
  reads(`{"id":1.00000000000000000001,"id":1}`, { id: P.id }, { id: 1 });
  reads(
    `{"s":"\\\\","t":"\\":${ID}","id":${ID}}`,
    { t: P.string, id: P.bigid },
    { t: `":${ID}`, id: BigInt(ID) },
  );
  reads('1.234567890123456789E+18', P.bigid, BigInt(ID));
  reads('7.000000000000000000', P.id, 7);
  for (const text of ['1e+16', '1E16', '1.0e+016']) {
    reads(`{"v":${text}}`, { v: P.bigid }, { v: 10n ** 16n });
    reads(`[${text}]`, [P.decimal(30, 2)], ['10000000000000000.00']);
  }
  reads('-1e+23', P.bigint, -(10n ** 23n));
  reads('1e+99', P.bigint, 10n ** 99n);
  it('is refused with its true cause from an exponent of 100', () => {
    const messageOf = (parser, text = '1e+100') => P.json(parser).parse(text).left[0].message;
    expect(messageOf(P.bigint)).to.match(/sent as a string/);
    for (const parser of [P.id, P.bigid]) expect(messageOf(parser)).to.match(/an integer from 0 to/);
    expect(messageOf(P.integer64, '-1e100')).to.match(/an integer from -/);
    same(messageOf(P.decimal(30, 2)), messageOf(P.decimal(30, 2), '"1e40"'));
  });
  reads('1e+21', P.enum(1e21), 1e21);
  reads('1e100', P.enum(1e100), 1e100);
  reads('1.10', P.stringLike, '1.1');
  reads('99999999999999.9999', P.decimal(19, 4), '99999999999999.9999');
  reads('-1.234567890123456789e-2', P.decimal(20, 20), '-0.01234567890123456789');
  reads('0.12345678901234567891', P.stringLike, '0.12345678901234567891');
  reads(NEXT, P.enum(BigInt(ID), BigInt(NEXT)), BigInt(NEXT));
  reads('0.30000000000000004', P.literal(0.1 + 0.2), 0.1 + 0.2);
  reads(`{"id":${ID}}`, { id: P.anything.and(P.bigid) }, { id: BigInt(ID) });
  reads(`{"id":${ID}}`, { id: P.lazy(() => P.string.or(P.bigid.nullable())) }, { id: BigInt(ID) });
  reads(`[${ID},${NEXT}]`, P.array(P.bigid.transform(String)).and(P.length(1)).or(P.array(P.bigid)), [
    BigInt(ID),
    BigInt(NEXT),
  ]);
  reads(
    `{"id":${ID},"f":${ID},"any":[${ID}],"own":${ID}}`,
    { id: P.bigid, f: P.float, any: P.anything, own: P.anything.transform((value) => typeof value) },
    { id: BigInt(ID), f: Number(ID), any: [Number(ID)], own: 'number' },
  );
  refuses('4503599627370496.5', P.integer, 'invalid');
  refuses('{"n":0.99999999999999999999}', { n: P.id }, 'invalid n');
  refuses('{"n":1e-400}', { n: P.id }, 'invalid n');
  refuses('1.00000000000000000001', P.boolean, 'invalid');
  refuses('1.00000000000000000001', P.enum(1), 'incorrect');
  refuses('1600000000.00000001', P.unixTime, 'invalid');
  refuses('12.50000000000000000001', P.decimal(8, 2), 'incorrect');
  refuses('9223372036854775808', P.bigid, 'incorrect');
  refuses(ID, P.string, 'invalid');
  refuses(
    `[${ID},${NEXT}]`,
    P.anything.transform((all) => all.toReversed()).and(P.array(P.bigid)),
    'invalid 0',
    'invalid 1',
  );

  it('stays a number where it is kept or refused in log-only mode', () =>
    same(
      logged(
        { f: `{"n":4503599627370496.5,"other":${ID}}` },
        { f: P.json({ n: P.integer }) },
        { unknown: 'keep' },
      ).value,
      { f: { n: 4503599627370496, other: Number(ID) } },
    ));

  it('is exact wherever it stands in the text', () =>
    holds(300, fc.tuple(fc.bigInt({ min: -(10n ** 25n), max: 10n ** 25n }), fc.string()), ([id, before]) =>
      same(P.json({ id: P.bigint }).assert(`{"before":${JSON.stringify(before)},"id":${id}}`), { id }),
    ));
});

describe('malformed JSON', () => {
  const messageOf = (text) => P.json().parse(text).left?.[0].message;
  for (const [text, place] of [
    ['{\r\n "a": 1,\r\n "b": hunter2\r\n}', /line 3, column 7,/],
    ['[1 2]', /line 1, column 4,/],
    ['{"a":"x\ny"}', /line 1, column 8,/],
    ['"\\x"', /line 1, column 2,/],
    ['{} {}', /line 1, column 4,/],
    ['[01]', /line 1, column 3,/],
    ['{\n "a": [tru', /ends too early, in line 2, column 11$/],
    ['["\\u00', /ends too early$/],
  ]) {
    it(`says where ${JSON.stringify(text)} breaks`, () =>
      expect(messageOf(text)).to.match(place).and.not.contain('hunter2'));
  }

  it('ends too early if it is the start of a document, and breaks where a control character is put', () =>
    holds(300, fc.tuple(fc.json(), fc.nat()), ([json, seed]) => {
      const text = `[${json}]`;
      const cut = seed % text.length;
      expect(messageOf(text.slice(0, cut))).to.match(/ends too early$/);
      expect(messageOf(`${text}\x01`)).to.match(new RegExp(`position ${text.length}$`));
    }));
});
