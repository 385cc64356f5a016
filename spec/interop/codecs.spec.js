import * as E from 'fp-ts/lib/Either.js';
import * as t from 'io-ts';
import { BigIntFromString } from 'io-ts-types/lib/BigIntFromString.js';
import { JsonFromString } from 'io-ts-types/lib/JsonFromString.js';
import { nonEmptyArray } from 'io-ts-types/lib/nonEmptyArray.js';
import { withMessage } from 'io-ts-types/lib/withMessage.js';
import { PathReporter } from 'io-ts/lib/PathReporter.js';
import { P } from 'stronger-params';
import { fromCodec, toCodec } from 'stronger-params/io-ts';
import { mistake, same, table } from '../support/cases.js';

const line = t.exact(
  t.intersection([t.type({ id: BigIntFromString }), t.partial({ note: t.union([t.string, t.null]) })]),
);

table(
  'fromCodec',
  fromCodec(t.type({ lines: nonEmptyArray(line), tags: t.array(t.union([t.string, t.number])) })),
  ({ reads, refuses }) => {
    reads({ lines: [{ id: '1', x: 1 }], tags: [] }, { lines: [{ id: 1n }], tags: [] });
    refuses(
      { lines: [{ id: '1' }, { id: 'x', note: 1 }], tags: [] },
      'invalid lines/1/id, invalid lines/1/note',
      /^must be BigIntFromString$/,
    );
    refuses({ lines: [{}], tags: ['a', null] }, 'missing lines/0/id, invalid tags/1');
    refuses('x');
  },
);

table('fromCodec with a message', fromCodec(withMessage(t.number, () => 'must be a count')), ({ refuses }) =>
  refuses('x', 'invalid', /^must be a count$/),
);
table('fromCodec of a codec that needs text', fromCodec(JsonFromString), ({ reads }) => reads('[1]', [1]));

describe('toCodec', () => {
  const codec = toCodec(P.map({ ids: [P.id], at: P.date }));
  it('decodes inside other codecs, keeping paths', () => {
    const outer = t.type({ order: codec });
    same(outer.decode({ order: { ids: ['1'] } }), E.right({ order: { ids: [1] } }));
    const failed = outer.decode({ order: { ids: [1, 'x'] } });
    same(
      [failed.left[0].context.map(({ key }) => key), failed.left[0].value, PathReporter.report(failed)],
      [['', 'order', 'ids', '1'], 'x', ['must be an integer']],
    );
    same(fromCodec(outer).parse({ order: { ids: [1, 'x'] } }).left[0].path, ['order', 'ids', 1]);
  });
  it('knows its own results, and encodes them as they are', () => {
    const value = { ids: [1], at: new Date(0) };
    same([value, { ids: ['1'] }, { at: '1970-01-01' }, 'x'].map(codec.is), [true, false, false, false]);
    same(codec.decode(codec.encode(value)), E.right(value));
  });
  mistake(() => toCodec({}), /toCodec/);
  mistake(() => fromCodec(P.id), /fromCodec/);
});
