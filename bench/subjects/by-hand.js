import { SKU } from '../workloads.js';

// What is left when nothing is general: one spelling of each value, no paths, no guard against inherited keys.

function refuse() {
  throw new Error('invalid');
}

const text = (value) => (typeof value === 'string' ? value : refuse());
const object = (value) => (typeof value === 'object' && value !== null ? value : refuse());
const array = (value) => (Array.isArray(value) ? value : refuse());
const within = (value, min, max) =>
  Number.isInteger(value) && value >= min && value <= max ? value : refuse();
const pair = (value, at, max) =>
  within((value.charCodeAt(at) - 48) * 10 + value.charCodeAt(at + 1) - 48, 0, max);

function datetime(value) {
  const month = pair(text(value), 5, 12);
  const year = pair(value, 0, 99) * 100 + pair(value, 2, 99) - (month > 2 ? 0 : 1);
  const days =
    year * 365 +
    (year >> 2) -
    ((year / 100) | 0) +
    ((year / 400) | 0) +
    (((153 * ((month + 9) % 12) + 2) / 5) | 0) +
    pair(value, 8, 31) -
    719_469;
  const offset =
    value.length === 20 ? 0 : (value[19] === '-' ? -1 : 1) * (pair(value, 20, 23) * 60 + pair(value, 23, 59));
  return new Date(
    (((days * 24 + pair(value, 11, 23)) * 60 + pair(value, 14, 59) - offset) * 60 + pair(value, 17, 59)) *
      1000,
  );
}

function tools(value) {
  const items = [];
  for (let start = 0, end = 0; end >= 0; start = end + 1) {
    end = text(value).indexOf(',', start);
    const item = value.slice(start, end < 0 ? value.length : end);
    items.push(item === 'rope' || item === 'ladder' || item === 'saw' ? item : refuse());
  }
  return items;
}

export const query = () => (input) => ({
  when: datetime(object(input).when),
  crew: within(Number(text(input.crew)), 0, 500),
  tools: tools(input.tools),
  quiet: input.quiet === 'true' || (input.quiet === 'false' ? false : refuse()),
  note: text(input.note),
  page: input.page === undefined ? 1 : within(Number(input.page), 0, 2 ** 31 - 1),
});

export const inline = query;

export const timestamps = () => (input) => ({
  data: array(object(input).data).map(({ kind, at }) => ({
    kind: kind === 'peak' || kind === 'dip' || kind === 'flat' ? kind : refuse(),
    at: array(at).map(datetime),
  })),
});

export const orders = () => (input) => ({
  lines: array(object(input).lines).map(({ id, sku, quantity, price, state, gift }) => ({
    id: within(id, 0, 2 ** 31 - 1),
    sku: SKU.test(text(sku)) ? sku : refuse(),
    quantity: within(quantity, 1, 99),
    price: /^-?\d{1,6}\.\d\d$/.test(text(price)) ? price : refuse(),
    state: state === 'open' || state === 'packed' || state === 'sent' ? state : refuse(),
    gift: typeof gift === 'boolean' ? gift : refuse(),
  })),
});

export const nested = () => (input) => ({
  name: text(object(input).name),
  emails: array(input.emails).map(text),
  friends: array(input.friends).map(({ name, family, hobbies }) => ({
    name: text(name),
    family: { name: text(object(family).name) },
    hobbies: array(hobbies).map(text),
  })),
});
