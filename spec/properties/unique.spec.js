import fc from 'fast-check';
import { P } from 'stronger-params';
import { holds } from '../support/arbitraries.js';
import { issues, same } from '../support/cases.js';

describe('P.unique', () => {
  it('agrees with a comparison of all pairs', () =>
    holds(300, fc.array(fc.jsonValue({ maxDepth: 2, stringUnit: fc.constantFrom('a') })), (items) => {
      const sorted = (_key, value) =>
        value?.constructor === Object
          ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
          : value;
      const texts = [...items, ...structuredClone(items.slice(0, 2))].map((item) =>
        JSON.stringify(item, sorted),
      );
      same(
        issues(P.unique.parse(texts.map((text) => JSON.parse(text)))),
        texts.flatMap((text, index) => (texts.indexOf(text) < index ? `incorrect ${index}` : [])),
      );
    }));
});
