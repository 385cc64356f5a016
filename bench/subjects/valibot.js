import * as v from 'valibot';
import { KINDS, SKU, STATES, TOOLS } from '../workloads.js';

const datetime = () => v.pipe(v.string(), v.isoTimestamp(), v.toDate());
const integer = (min, max) => [v.integer(), v.minValue(min), v.maxValue(max)];

const querySchema = () =>
  v.object({
    when: datetime(),
    crew: v.pipe(v.string(), v.toNumber(), ...integer(0, 500)),
    tools: v.optional(
      v.pipe(
        v.string(),
        v.transform((text) => text.split(',')),
        v.array(v.picklist(TOOLS)),
      ),
    ),
    quiet: v.optional(
      v.pipe(
        v.picklist(['true', 'false']),
        v.transform((text) => text === 'true'),
      ),
    ),
    note: v.optional(v.string()),
    page: v.optional(v.pipe(v.string(), v.toNumber(), ...integer(0, 2 ** 31 - 1)), '1'),
  });

const person = v.object({
  name: v.string(),
  emails: v.array(v.string()),
  friends: v.array(
    v.object({ name: v.string(), family: v.object({ name: v.string() }), hobbies: v.array(v.string()) }),
  ),
});

export const query = () => v.parser(querySchema());
export const inline = () => (input) => v.parse(querySchema(), input);
export const timestamps = () =>
  v.parser(v.object({ data: v.array(v.object({ kind: v.picklist(KINDS), at: v.array(datetime()) })) }));
export const nested = () => v.parser(person);
export const invalid = () => (input) => v.safeParse(person, input).issues;

export const orders = () =>
  v.parser(
    v.object({
      lines: v.array(
        v.object({
          id: v.pipe(v.number(), ...integer(0, 2 ** 31 - 1)),
          sku: v.pipe(v.string(), v.regex(SKU)),
          quantity: v.pipe(v.number(), ...integer(1, 99)),
          price: v.pipe(v.string(), v.regex(/^-?\d{1,6}\.\d\d$/)),
          state: v.picklist(STATES),
          gift: v.boolean(),
        }),
      ),
    }),
  );
