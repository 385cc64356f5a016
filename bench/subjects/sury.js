import * as S from 'sury';
import { fieldsOf, KINDS, SKU, STATES, TOOLS } from '../workloads.js';

// It stops at the first fault, so it has no `invalid`.

const datetime = () => S.isoDateTime.with(S.to, S.date);

const querySchema = () =>
  S.schema({
    when: datetime(),
    crew: S.string.with(S.to, S.int32.with(S.gte, 0).with(S.lte, 500)),
    tools: S.optional(S.string.with(S.to, S.array(S.union(TOOLS)), (text) => text.split(','))),
    quiet: S.optional(S.string.with(S.to, S.boolean)),
    note: S.optional(S.string),
    page: S.optional(S.string.with(S.to, S.int32.with(S.gte, 0)), 1),
  });

export const query = () => S.parseOrThrow(querySchema());
export const inline = () => (input) => S.parseOrThrow(querySchema(), input);
export const timestamps = () =>
  S.parseOrThrow(S.schema({ data: S.array({ kind: S.union(KINDS), at: S.array(datetime()) }) }));

export const nested = () =>
  S.parseOrThrow(
    S.schema({
      name: S.string,
      emails: S.array(S.string),
      friends: S.array({ name: S.string, family: { name: S.string }, hobbies: S.array(S.string) }),
    }),
  );

export const orders = () =>
  S.parseOrThrow(
    S.schema({
      lines: S.array({
        id: S.int32.with(S.gte, 0),
        sku: S.string.with(S.pattern, SKU),
        quantity: S.int32.with(S.gte, 1).with(S.lte, 99),
        price: S.string.with(S.pattern, /^-?\d{1,6}\.\d\d$/),
        state: S.union(STATES),
        gift: S.boolean,
      }),
    }),
  );

export const coordinates = () =>
  S.parseOrThrow(S.schema({ id: S.int32.with(S.gte, 0), points: S.array({ lat: S.number, lng: S.number }) }));
export const form = () =>
  S.parseOrThrow(S.schema(fieldsOf(S.string, S.string.with(S.to, S.int32.with(S.gte, 0)))));
