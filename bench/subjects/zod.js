import { z } from 'zod';
import { fieldsOf, KINDS, SKU, STATES, TOOLS } from '../workloads.js';

const datetime = () => z.iso.datetime({ offset: true }).transform((text) => new Date(text));

const querySchema = () =>
  z.object({
    when: datetime(),
    crew: z.coerce.number().int().min(0).max(500),
    tools: z
      .string()
      .transform((text) => text.split(','))
      .pipe(z.array(z.enum(TOOLS)))
      .optional(),
    quiet: z
      .enum(['true', 'false'])
      .transform((text) => text === 'true')
      .optional(),
    note: z.string().optional(),
    page: z.coerce.number().int().min(0).default(1),
  });

const person = z.object({
  name: z.string(),
  emails: z.array(z.string()),
  friends: z.array(
    z.object({ name: z.string(), family: z.object({ name: z.string() }), hobbies: z.array(z.string()) }),
  ),
});

function compiled(schema) {
  const fast = z.compile(schema, { strict: true });
  return (input) => fast.parse(input);
}

export const query = () => compiled(querySchema());
// Generating code for one use would only slow it down.
export const inline = () => (input) => querySchema().parse(input, { jitless: true });
export const timestamps = () =>
  compiled(z.object({ data: z.array(z.object({ kind: z.enum(KINDS), at: z.array(datetime()) })) }));
export const nested = () => compiled(person);
// Not compiled: a compiled schema parses bad input twice.
export const invalid = () => (input) => person.safeParse(input).error.issues;

export const orders = () =>
  compiled(
    z.object({
      lines: z.array(
        z.object({
          id: z.int32().min(0),
          sku: z.string().regex(SKU),
          quantity: z.int().min(1).max(99),
          price: z.string().regex(/^-?\d{1,6}\.\d\d$/),
          state: z.enum(STATES),
          gift: z.boolean(),
        }),
      ),
    }),
  );

export const thrown = () => (input) => {
  try {
    return person.parse(input);
  } catch (error) {
    return error.issues;
  }
};

export const coordinates = () =>
  compiled(
    z.object({ id: z.int32().min(0), points: z.array(z.object({ lat: z.number(), lng: z.number() })) }),
  );
export const form = () => compiled(z.object(fieldsOf(z.string(), z.coerce.number().int().min(0))));
