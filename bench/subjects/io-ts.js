import * as t from 'io-ts';
import { BooleanFromString } from 'io-ts-types/lib/BooleanFromString.js';
import { DateFromISOString } from 'io-ts-types/lib/DateFromISOString.js';
import { fromNullable } from 'io-ts-types/lib/fromNullable.js';
import { IntFromString } from 'io-ts-types/lib/IntFromString.js';
import { KINDS, SKU, STATES, TOOLS } from '../workloads.js';

const oneOf = (members) => t.keyof(Object.fromEntries(members.map((member) => [member, null])));
const within = (codec, min, max) => t.refinement(codec, (number) => number >= min && number <= max);
const matching = (pattern) => t.refinement(t.string, (text) => pattern.test(text));
const optional = (codec) => t.union([codec, t.undefined]);

function commaList(item) {
  const items = t.array(item);
  return new t.Type(
    'list',
    items.is,
    (text, context) =>
      typeof text === 'string' ? items.validate(text.split(','), context) : t.failure(text, context),
    String,
  );
}

const queryCodec = () =>
  t.strict({
    when: DateFromISOString,
    crew: within(IntFromString, 0, 500),
    tools: optional(commaList(oneOf(TOOLS))),
    quiet: optional(BooleanFromString),
    note: optional(t.string),
    page: fromNullable(IntFromString, 1),
  });

const person = t.strict({
  name: t.string,
  emails: t.array(t.string),
  friends: t.array(
    t.strict({ name: t.string, family: t.strict({ name: t.string }), hobbies: t.array(t.string) }),
  ),
});

const decoding = (codec) => (input) => codec.decode(input).right;

export const query = () => decoding(queryCodec());
export const inline = () => (input) => queryCodec().decode(input).right;
export const timestamps = () =>
  decoding(t.strict({ data: t.array(t.strict({ kind: oneOf(KINDS), at: t.array(DateFromISOString) })) }));
export const nested = () => decoding(person);
export const invalid = () => (input) => person.decode(input).left;

export const orders = () =>
  decoding(
    t.strict({
      lines: t.array(
        t.strict({
          id: within(t.Int, 0, 2 ** 31 - 1),
          sku: matching(SKU),
          quantity: within(t.Int, 1, 99),
          price: matching(/^-?\d{1,6}\.\d\d$/),
          state: oneOf(STATES),
          gift: t.boolean,
        }),
      ),
    }),
  );
