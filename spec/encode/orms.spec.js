import { expect } from 'chai';
import Decimal from 'decimal.js';
import mongoose from 'mongoose';
import { DataTypes, Sequelize } from 'sequelize';
import { encode, P } from 'stronger-params';
import { issues, same } from '../support/cases.js';

// Twice, since the second call runs generated code.
const written = (value, shape) =>
  [encode(value, shape), encode(value, shape)].reduce(
    (one, other) => (same(one, other), one.right ?? one.left),
  );

describe('a row of Sequelize', () => {
  // No query is made, so it needs no driver.
  const User = new Sequelize({ dialect: 'postgres', dialectModule: {} }).define(
    'User',
    { name: DataTypes.STRING, hash: DataTypes.STRING },
    { timestamps: false },
  );
  User.prototype.toJSON = function () {
    return { ...this.get(), hash: undefined };
  };
  const user = User.build({ id: 1, name: 'Zoë', hash: 'x' });
  // As a query leaves a count: no getter has it.
  user.setDataValue('orders', 3);

  it('gives a field from its getter, or else from toJSON', () =>
    same(written(user, P.map({ name: P.string, orders: P.id, missing: P.id })), { name: 'Zoë', orders: 3 }));
  it('gives rest and a record only what toJSON has', () => {
    for (const shape of [P.map({ id: P.id }).rest(P.anything), P.record(P.anything)])
      same(written(user, shape), { id: 1, name: 'Zoë', orders: 3 });
  });
  it('is written by a union and a join', () =>
    same(
      written(
        user,
        P.map({ id: P.id })
          .refine(Boolean, 'no')
          .and(P.map({ orders: P.id }).or(P.map({ other: P.id }))),
      ),
      { id: 1, orders: 3 },
    ));
});

describe('a document of Mongoose', () => {
  const schema = new mongoose.Schema(
    {
      tags: [String],
      stock: { type: Map, of: Number },
      lines: [{ sku: String, cost: Number }],
      price: 'Decimal128',
      hash: String,
      bank: { name: String, iban: String },
      ship: { city: String },
    },
    { toJSON: { transform: (_, json) => ({ ...json, hash: undefined, bank: { name: json.bank.name } }) } },
  );
  const _id = '507f1f77bcf86cd799439011';
  const order = new (new mongoose.Mongoose().model('Order', schema))({
    _id,
    tags: ['a'],
    stock: { a: 1 },
    lines: [{ sku: 'A', cost: 1 }],
    price: '1.5',
    hash: 'x',
    bank: { name: 'B', iban: 'x' },
  });

  it('gives its ObjectId, arrays, maps and subdocuments', () =>
    same(
      written(
        order,
        P.map({
          _id: P.hex.and(P.length(24)),
          tags: [P.string],
          stock: P.record(P.id),
          lines: [{ sku: P.string }],
        }),
      ),
      { _id, tags: ['a'], stock: { a: 1 }, lines: [{ sku: 'A' }] },
    ));
  it('gives rest only what toJSON has', () =>
    same(written(order, P.map({}).rest(P.string, P.regexp(/^(?:_id|hash|\$.*|_doc)$/))), { _id }));
  it('gives a record inside only what toJSON has, and a declared field from the object', () => {
    same(written(order, { bank: P.record(P.string) }), { bank: { name: 'B' } });
    same(written(order, { bank: P.map({ iban: P.string }).rest(P.string) }), {
      bank: { iban: 'x', name: 'B' },
    });
  });
  it('gives a Decimal128, which must fit', () => {
    same(written(order, { price: P.decimal(8, 2) }), { price: '1.50' });
    same(issues(encode(order, { price: P.decimal(8, 0) })), ['incorrect price']);
  });
  it('has no nested path that is not set', () =>
    same(written(order, { ship: { city: P.string.required() } }), {}));
});

describe('an entity whose toJSON hides keys deep inside', () => {
  const entity = (json) => ({ cards: [{ id: 1, pin: 2 }], toJSON: () => json });
  const shape = { cards: [P.record(P.id)] };
  it('has them hidden in items too', () =>
    same(written(entity({ cards: [{ id: 1 }] }), shape), { cards: [{ id: 1 }] }));
  it('has all hidden where the items cannot be told apart', () =>
    same(written(entity({ cards: [] }), shape), { cards: [{}] }));
});

describe("a scalar's own class", () => {
  it('is taken by its toJSON', () => {
    for (const price of [
      P.decimal(8, 2),
      P.decimal(8, 2).and(P.gt(0)),
      P.nil.or(P.decimal(8, 2)),
      P.anything.and(P.decimal(8, 2)),
    ])
      same(written({ price: new Decimal('1.5') }, P.map({ price })), { price: '1.50' });
    same(written({ toJSON: () => '2020-01-02T03:04:05.000+01:00' }, P.datetime), '2020-01-02T02:04:05.000Z');
  });
  it('must still fit exactly', () =>
    same(
      [encode(new Decimal('1.505'), P.decimal(8, 2)), encode(new Decimal('0.1'), P.float)].map(
        ({ _tag }) => _tag,
      ),
      ['Left', 'Left'],
    ));
});

it('a Map is a record, and a Set an array', () => {
  same(written(new Map([[1, new Set([2n])]]), P.record([P.bigid], P.id).refine(Boolean, 'no').or(P.nil)), {
    1: ['2'],
  });
  same(
    issues(
      encode(
        new Map([
          [1, 1],
          ['1', 2],
        ]),
        P.record(P.id),
      ),
    ),
    ['invalid'],
  );
});

describe('the wrong type from a driver says what to declare or convert:', () => {
  for (const [value, parser, cure] of [
    ['3', P.id, /Number\(\), or declare P.decimal or P.string/],
    ['3', P.bigid, /BigInt\(\)/],
    [1, P.boolean, /Boolean\(\)/],
    [new Date('2020-01-02T00:00:00+01:00'), P.date, /midnight UTC.*P.plainDate/],
    [new Date('2020-01-02T00:00:00+01:00'), P.plainDate, /declare P.date/],
  ])
    it(String(cure), () => expect(encode(value, parser).left[0].message).to.match(cure));
});
