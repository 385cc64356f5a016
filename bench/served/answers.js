// The workloads in which the answer is the work: rows as a database gives them, and each subject's declaration of them.
import { P } from '../../dist/index.js';
import { STATES } from '../workloads.js';

const rowOf = (index) => ({
  id: index + 1,
  name: `Product ${index}`,
  price: `${10 + index}.95`,
  state: STATES[index % STATES.length],
  tags: ['sale', `shelf ${index % 7}`],
  createdAt: new Date(Date.UTC(2024, 0, 1) + index * 86_461_007),
  supplierNote: 'not for clients',
});

export const ANSWERS = { rows: Array.from({ length: 100 }, (_, index) => rowOf(index)), row: rowOf(0) };

/** What a subject must send: without a declaration, the undeclared field too. */
export const answerText = (workload, subject) =>
  JSON.stringify(ANSWERS[workload], (key, value) =>
    key === 'supplierNote' && subject !== 'none' ? undefined : value,
  );

const PRICE = /^-?\d{1,6}\.\d\d$/;
const text = { type: 'string' };

/** Each gives our shape, Fastify's response schema, or a function from the answer to what is sent. */
export const DECLARATIONS = {
  none: () => (answer) => answer,
  returns(isList) {
    const row = {
      id: P.id.required(),
      name: P.string.required(),
      price: P.decimal().required(),
      state: P.enum(STATES).required(),
      tags: P.array(P.string).required(),
      createdAt: P.datetime.required(),
    };
    return isList ? [row] : row;
  },
  schema(isList) {
    const properties = {
      id: { type: 'integer' },
      name: text,
      price: text,
      state: { ...text, enum: STATES },
      tags: { type: 'array', items: text },
      createdAt: { ...text, format: 'date-time' },
    };
    const row = { type: 'object', properties, required: Object.keys(properties) };
    return isList ? { type: 'array', items: row } : row;
  },
  async zod(isList) {
    const { z } = await import('zod');
    const row = z.object({
      id: z.int32().min(0),
      name: z.string(),
      price: z.string().regex(PRICE),
      state: z.enum(STATES),
      tags: z.array(z.string()),
      createdAt: z.date(),
    });
    const schema = isList ? z.array(row) : row;
    return (answer) => schema.parse(answer);
  },
  /** It checks the answer and writes the JSON text in one step. */
  async sury(isList) {
    const S = await import('sury');
    const row = S.schema({
      id: S.int32.with(S.gte, 0),
      name: S.string,
      price: S.string.with(S.pattern, PRICE),
      state: S.union(STATES),
      tags: S.array(S.string),
      createdAt: S.date,
    });
    return S.parseOrThrow((isList ? S.array(row) : row).with(S.to, S.jsonString));
  },
};
