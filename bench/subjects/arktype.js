import { type } from 'arktype';
import { KINDS, SKU, STATES, TOOLS } from '../workloads.js';

const querySchema = () =>
  type({
    '+': 'delete',
    when: 'string.date.iso.parse',
    crew: type('string.integer.parse').to('0 <= number <= 500'),
    'tools?': type('string').pipe((text) => text.split(','), type.enumerated(...TOOLS).array()),
    'quiet?': type("'true' | 'false'").pipe((text) => text === 'true'),
    'note?': 'string',
    page: type('string.integer.parse').default('1'),
  });

const person = type({
  name: 'string',
  emails: 'string[]',
  friends: type({ name: 'string', family: { name: 'string' }, hobbies: 'string[]' }).array(),
});

// It keeps undeclared keys by default, and the job is to strip them at every depth.
const stripping = (schema) => schema.onDeepUndeclaredKey('delete');

export const query = querySchema;
export const inline = () => (input) => querySchema()(input);
export const timestamps = () =>
  stripping(type({ data: type({ kind: type.enumerated(...KINDS), at: 'string.date.iso.parse[]' }).array() }));
export const nested = () => stripping(person);
export const invalid = () => (input) => person(input).issues;

export const orders = () =>
  stripping(
    type({
      lines: type({
        id: '0 <= number.integer <= 2147483647',
        sku: SKU,
        quantity: '1 <= number.integer <= 99',
        price: /^-?\d{1,6}\.\d\d$/,
        state: type.enumerated(...STATES),
        gift: 'boolean',
      }).array(),
    }),
  );
