import { encode, make } from 'stronger-params';
import { build, holds, parserSources, SUFFIXES } from '../support/arbitraries.js';
import { same } from '../support/cases.js';

describe('make, on generated parsers', () => {
  it('gives back every result that can be encoded', () => {
    const twoWay = SUFFIXES.filter((suffix) => !/\[value\]\)$|chain/.test(suffix));
    let made = 0;
    holds(600, parserSources(twoWay), ({ source, inputs }) => {
      // What one branch of a union has left out, another may have a default for.
      if (/or\(/.test(source) && /default|checkbox|flag/.test(source)) return;
      const parser = build(source);
      for (const { right: result } of inputs.map(parser.parse).filter(({ _tag }) => _tag === 'Right')) {
        if (encode(result, parser)._tag === 'Left') continue;
        same(make(result, parser), { _tag: 'Right', right: result });
        made++;
      }
    });
    same(made > 500, true);
  });
});
