import { P, permit } from '../../dist/index.js';
import { KINDS, SKU, STATES, TOOLS } from '../workloads.js';

export const queryShape = () => ({
  when: P.datetime.required(),
  crew: P.integer.and(P.between(0, 500)).required(),
  tools: P.list(P.enum(TOOLS)),
  quiet: P.boolean,
  note: P.string,
  page: P.id.default(1),
});

const text = P.string.required();
const texts = P.array(P.string).required();
const person = {
  name: text,
  emails: texts,
  friends: P.array({ name: text, family: P.map({ name: text }).required(), hobbies: texts }).required(),
};

// With the argument 'plain', a shape stays a plain object, which each call checks for changes.
function permitting(shape, options) {
  const built = process.argv.includes('plain') ? shape : P.map(shape);
  return (input) => permit(input, built, options);
}

export const query = (options) => permitting(queryShape(), options);
export const inline = () => (input) => permit(input, queryShape());
export const timestamps = () =>
  permitting({
    data: P.array({ kind: P.enum(KINDS).required(), at: P.array(P.datetime).required() }).required(),
  });
export const nested = () => permitting(person);

export const ordersShape = () => ({
  lines: P.array({
    id: P.id.required(),
    sku: P.regexp(SKU).required(),
    quantity: P.integer.and(P.between(1, 99)).required(),
    price: P.decimal(8, 2).required(),
    state: P.enum(STATES).required(),
    gift: P.boolean.required(),
  }).required(),
});
export const orders = (options) => permitting(ordersShape(), options);

export function invalid() {
  const { parse } = P.map(person);
  return (input) => parse(input).left;
}

export const thrown = () => (input) => {
  try {
    return permit(input, person);
  } catch (error) {
    return error.issues;
  }
};
