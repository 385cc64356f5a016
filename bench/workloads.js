// Each workload has eight inputs that came from JSON.parse, and the right result of each.

export const TOOLS = ['rope', 'ladder', 'saw'];
export const KINDS = ['peak', 'dip', 'flat'];
export const STATES = ['open', 'packed', 'sent'];
export const SKU = /^[A-Z]{3}-\d{4}$/;

const range = (length, make) => Array.from({ length }, (_, index) => make(index));
const two = (number) => String(number).padStart(2, '0');

function workload(make) {
  const cases = range(8, make);
  return {
    inputs: JSON.parse(JSON.stringify(cases.map(([input]) => input))),
    results: cases.map(([, result]) => result),
  };
}

const query = () =>
  workload((n) => {
    const when = `2019-03-${10 + n}T21:33:${20 + n}-04:00`;
    const tools = TOOLS.slice(n % 2);
    return [
      {
        when,
        crew: String(100 + 37 * n),
        tools: tools.join(),
        quiet: String(n % 2 === 0),
        note: `Note ${n}`,
        utm: 'mail',
      },
      { when: new Date(when), crew: 100 + 37 * n, tools, quiet: n % 2 === 0, note: `Note ${n}`, page: 1 },
    ];
  });

const timestamps = () =>
  workload((n) => {
    const data = range(20, (row) => ({
      kind: KINDS[(n + row) % 3],
      at: range(
        5,
        (k) => `2020-${two(1 + k)}-${two(1 + row)}T${two(n)}:49:${two(row + k)}${k % 2 ? 'Z' : '+01:00'}`,
      ),
    }));
    return [{ data }, { data: data.map(({ kind, at }) => ({ kind, at: at.map((text) => new Date(text)) })) }];
  });

const orders = (count = 500) =>
  workload((n) => {
    const lines = range(count, (row) => ({
      id: n * 1000 + row,
      sku: `ABC-${1000 + ((row * 7 + n) % 9000)}`,
      quantity: 1 + (row % 99),
      price: `${(row * 13) % 1000}.${two((row + n) % 100)}`,
      state: STATES[(row + n) % 3],
      gift: row % 4 === 0,
    }));
    return [{ lines }, { lines }];
  });

const person = (n) => ({
  name: `Person ${n}`,
  emails: [`a${n}@example.com`, `b${n}@example.com`],
  friends: range(3, (k) => ({
    name: `Friend ${k}`,
    family: { name: `Family ${n}` },
    hobbies: ['chess', `hobby ${k}`],
  })),
});

const nested = () => workload((n) => [{ ...person(n), admin: 'yes' }, person(n)]);

/** Its result is the number of faults found. */
const invalid = () =>
  workload((n) => {
    const input = { ...person(n), admin: 'yes' };
    input.name = n;
    input.emails[1] = null;
    input.friends[n % 3].family.name = false;
    return [input, 3];
  });

/** Doubles that take 16 or 17 digits to write, beside an id. */
const coordinates = () =>
  workload((n) => {
    const track = {
      id: n + 1,
      points: range(500, (k) => ({ lat: 52 + Math.sin(k + n) / 7, lng: 13 + Math.cos(k) / 7 })),
    };
    return [track, track];
  });

export const TEXT_FIELDS = range(10, (k) => `text${k}`);
export const NUMBER_FIELDS = range(10, (k) => `number${k}`);
export const fieldsOf = (text, number) =>
  Object.fromEntries([
    ...TEXT_FIELDS.map((key) => [key, text]),
    ...NUMBER_FIELDS.map((key) => [key, number]),
  ]);

const form = () =>
  workload((n) => [fieldsOf(`Some text ${n}`, String(1000 + n)), fieldsOf(`Some text ${n}`, 1000 + n)]);

/** Those that are only measured through a server. */
export const SERVED_WORKLOADS = { query, orders, coordinates, form };

export const WORKLOADS = { query, inline: query, timestamps, orders, nested, invalid, thrown: invalid };
