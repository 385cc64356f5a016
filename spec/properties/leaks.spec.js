// Plants a marked value at each place of an answer that its shape does not declare.
import { expect } from 'chai';
import fc from 'fast-check';
import { P } from 'stronger-params';
import { handler } from 'stronger-params/fetch';
import { endpoint } from 'stronger-params/http';
import { z } from 'zod';
import { holdsAsync } from '../support/arbitraries.js';
import { same } from '../support/cases.js';

const MARK = 'PLANTED';
const planted = { hash: MARK, deep: { list: [{ hash: MARK }] } };

class Entity {
  #fields;
  constructor(fields) {
    this.insides = planted;
    this.#fields = fields;
  }
  toJSON() {
    return this.#fields;
  }
}

// Each kind has its source, the row that it is given, and what it must send. `spoil` may put a misfit in a part's place.
const around =
  (write) =>
  ({ source, row, sent }) => ({ source: write(source), row, sent });
const inMap =
  (write, rowOf = (a) => ({ a, ...planted })) =>
  ({ source, row, sent }) => ({
    source: write(`P.map({ a: ${source} })`, source),
    row: (spoil) => spoil(rowOf(row(spoil), spoil)),
    sent: { a: sent },
  });
const KINDS = [
  ...[
    '.required()',
    '.nullable()',
    '.optional()',
    '.refine(() => true, "never")',
    '.transform((value) => [value])',
    '.sensitive()',
    '.exact()',
    '.and(P.anything)',
    '.and(P.all(P.anything))',
    '.or(P.nil)',
  ].map((method) => around((source) => source + method)),
  // This way back would not undo a conversion before it.
  around((source) =>
    source.includes('transform') ? source : `${source}.transform((value) => value, (value) => value)`,
  ),
  around((source) => `P.lazy(() => ${source})`),
  around((source) => `P.anything.and(${source})`),
  inMap((map) => map),
  inMap(
    (map) => map,
    (a) => new Entity({ a, ...planted }),
  ),
  inMap((map) => `${map}.and(P.map({ b: P.id }).refine(() => true, "never"))`),
  inMap((map) => `${map}.rest(P.string, P.regexp(/^x/))`),
  inMap(
    (_, a) => `P.map({}).rest(${a})`,
    (a) => new Entity({ a }),
  ),
  inMap(
    (_, a) => `P.record(${a})`,
    (a) => new Map([['a', a]]),
  ),
  inMap(
    (map) => `${map}.or(P.map({ a: P.nil.required(), hash: P.string, admin: P.literal(true).required() }))`,
  ),
  ({ source, row, sent }) => ({
    source: `P.map({ role: P.literal('admin').required(), hash: P.string }).or(P.map({ role: P.literal('guest').required(), a: ${source} }))`,
    row: (spoil) => spoil({ role: spoil('guest'), a: row(spoil), ...planted }),
    sent: { role: 'guest', a: sent },
  }),
  ({ source, row, sent }) => ({
    source: `P.tagged('role', { admin: { hash: P.string }, guest: { a: ${source} } })`,
    row: (spoil) => spoil({ role: spoil('guest'), a: row(spoil), ...planted }),
    sent: { role: 'guest', a: sent },
  }),
  ({ source, row, sent }) => ({
    source: `P.array(${source})`,
    row: (spoil) => spoil([row(spoil), row(spoil)]),
    sent: [sent, sent],
  }),
  ({ source, row, sent }) => ({
    source: `P.tuple(${source})`,
    row: (spoil) => spoil([row(spoil)]),
    sent: [sent],
  }),
  ({ source, row, sent }) => ({ source: `P.json(${source})`, row, sent: JSON.stringify(sent) }),
];

/** These declare `{ id }` only after a step that takes any value, or in another library. */
const ROWS = [
  'P.map({ id: P.id })',
  'P.anything.transform((value) => value).and(P.map({ id: P.id }))',
  'P.record(P.anything).transform((value) => value).and(P.map({ id: P.id }))',
  'P.all(P.map({ id: P.id }))',
  'P.anything.and(P.all(P.map({ id: P.id })))',
  'P.from(z.object({ id: z.number() }))',
  'P.anything.and(P.from(z.object({ id: z.number() })))',
  "P.from(z.object({ id: z.number() }).transform((user) => ({ ...user, hash: 'hidden', deep: {} })))",
  'P.from(z.object({ id: z.number() }).transform(({ id }) => ({ number: id })))',
].map((source) => ({ source, row: (spoil) => spoil({ id: spoil(7), ...planted }), sent: { id: 7 } }));

const shapes = fc
  .tuple(fc.constantFrom(...ROWS), fc.array(fc.constantFrom(...KINDS), { maxLength: 4 }))
  .map(([innermost, kinds]) => kinds.reduce((inner, wrap) => wrap(inner), innermost));

const MISFITS = [
  () => null,
  () => 1.5,
  () => planted,
  () => [planted],
  (fit) => (typeof fit === 'object' ? JSON.stringify(planted) : 'x'),
  (fit) => (Array.isArray(fit) ? [...fit, JSON.stringify(planted)] : -1),
];

async function answer(source, body, onInvalid) {
  const shape = new Function('P', 'z', `return ${source}`)(P, z);
  const declared = endpoint({ method: 'GET', url: '/', returns: { 200: shape }, options: { onInvalid } });
  return handler(declared, () => ({ status: 200, body }))(new Request('http://localhost/')).then(
    (response) => response.text(),
    (error) => (error.message.startsWith('Invalid answer') ? error.message : Promise.reject(error)),
  );
}

describe('an answer', () => {
  const policies = fc.constantFrom('raise', () => 'ignore');

  it('that fits is sent with its declared fields, and no others', () =>
    holdsAsync(400, shapes, policies, async ({ source, row, sent }, policy) =>
      same(
        [
          source,
          await answer(
            source,
            row((fit) => fit),
            policy,
          ),
        ],
        [source, JSON.stringify(sent)],
      ),
    ));

  it('that does not fit still sends nothing undeclared', () =>
    holdsAsync(
      800,
      shapes,
      policies,
      fc.nat(6),
      fc.constantFrom(...MISFITS),
      async ({ source, row }, policy, place, misfit) => {
        let turn = 0;
        // A record declares every key that it is given.
        fc.pre(
          !/record\(|\}\)\.rest\(/.test(source) ||
            !String(misfit).includes('planted') ||
            String(misfit).includes('JSON'),
        );
        const body = row((fit) => (turn++ === place ? misfit(fit) : fit));
        expect(await answer(source, body, policy), source).not.to.contain(MARK);
      },
    ));
});
