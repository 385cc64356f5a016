import { deflateSync, gzipSync } from 'node:zlib';
import { expect } from 'chai';
import fc from 'fast-check';
import qs from 'qs';
import { P, ParameterError, permit } from 'stronger-params';
import { permitRequest } from 'stronger-params/fetch';
import { holds, holdsAsync } from '../support/arbitraries.js';
import { same } from '../support/cases.js';

const post = (type, body, headers) =>
  new Request('http://localhost/', {
    method: 'POST',
    body,
    headers: { ...(type && { 'content-type': type }), ...headers },
  });
const bodyOf = async (request, shape = P.anything) => (await permitRequest(request, { body: shape })).body;
const FORM = 'application/x-www-form-urlencoded';

const text = fc.string({ unit: 'binary', maxLength: 6 });
const name = fc.stringMatching(/^[a-cé &=%+]{1,3}$/);

describe('the form reader', () => {
  it('decodes as URLSearchParams does, but refuses where that gives U+FFFD', () => {
    const pieces = fc.constantFrom(
      'a',
      'b',
      '=',
      '&',
      '+',
      '%',
      '%2',
      '%zz',
      '%26',
      '%3d',
      '%2B',
      '%C3',
      '%A9',
      '%C3%A9',
      '%F0%9F%98%80',
      '%EF%BB%BF',
      '%00',
    );
    return holdsAsync(1500, fc.array(pieces, { maxLength: 10 }), async (parts) => {
      const sent = `k=1&${parts.join('')}`;
      const pairs = new URLSearchParams(sent);
      const wanted = [...pairs].flat().join().includes('\ufffd') ? 'refused' : permit(pairs, P.anything);
      const refused = (error) => (/encoding UTF-8/.test(error.message) ? 'refused' : error);
      same(await bodyOf(post(FORM, sent)).catch(refused), wanted);
      same(
        await permitRequest(new Request(`http://localhost/?${sent}`), { query: P.anything }).then(
          ({ query }) => query,
          refused,
        ),
        wanted,
      );
    });
  });

  it('reads back what qs writes', () => {
    const { field } = fc.letrec((tie) => ({
      field: fc.oneof(
        { maxDepth: 3 },
        text,
        fc.array(text, { minLength: 1 }),
        tie('object'),
        fc.array(tie('flat'), { minLength: 1, maxLength: 3 }),
      ),
      object: fc.dictionary(name, tie('field'), { minKeys: 1, maxKeys: 3, noNullPrototype: true }),
      flat: fc.record({ x: text, y: text }, { noNullPrototype: true }),
    }));
    const shapeOf = (value) => {
      if (typeof value === 'string') return P.string;
      return Array.isArray(value)
        ? [shapeOf(value[0])]
        : Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, shapeOf(inner)]));
    };
    holds(800, field, fc.constantFrom('indices', 'brackets'), (value, arrayFormat) => {
      const sent = qs.stringify({ value }, { arrayFormat });
      for (const params of [new URLSearchParams(sent), qs.parse(sent, { depth: 0, plainObjects: true })])
        same(permit(params, { value: shapeOf(value) }), { value });
    });
  });

  it('reads dots as brackets, and any mixture of them without changing a prototype', () => {
    const tree = P.lazy(() => P.map({ a: tree, b: [tree], n: P.id }).rest(P.id, P.enum('c')));
    const steps = fc.array(fc.constantFrom(['a'], ['b', 0]), { maxLength: 6 });
    const noise = fc.string({ unit: fc.constantFrom('a', 'b', '0', '.', '[', ']', '__proto__') });
    holds(500, steps, fc.constantFrom('n', 'c'), noise, (path, last, key) => {
      const read = (spell) =>
        permit(new URLSearchParams([[`a${[...path.flat(), last].map(spell).join('')}`, '1']]), tree);
      const nested = ['a', ...path.flat()].reduceRight(
        (inner, step) => (step === 0 ? [inner] : { [step]: inner }),
        { [last]: 1 },
      );
      same([read((step) => `.${step}`), read((step) => `[${step}]`)], [nested, nested]);
      permit(new URLSearchParams([[key, '1']]), tree, { unknown: 'keep', onInvalid: () => 'ignore' });
      same(Object.keys(Object.prototype), []);
    });
  });

  it('answers any brackets with a value or an issue, and changes no prototype', () => {
    const key = fc.array(
      fc.constantFrom(
        'a',
        '[',
        ']',
        '[]',
        '[0]',
        '[a]',
        '__proto__',
        '[__proto__]',
        'constructor',
        '[prototype]',
      ),
      { maxLength: 5 },
    );
    holds(2000, fc.array(key, { maxLength: 5 }), (keys) => {
      const pairs = new URLSearchParams(keys.map((parts) => [parts.join(''), '1']));
      const value = permit(pairs, P.record(P.anything), { unknown: 'keep', onInvalid: () => 'ignore' });
      expect(JSON.stringify(value)).not.to.match(/"__proto__"|"problem"/);
      same([Object.getPrototypeOf(value), Object.keys(Object.prototype)], [Object.prototype, []]);
    });
  });
});

describe('the body reader', () => {
  const encodings = fc.constantFrom(
    (json) => Buffer.from(json),
    (json) => Buffer.from(`\ufeff${json}\r\n`),
    (json) => Buffer.from(`\ufeff${json}`, 'utf16le'),
    (json) => Buffer.from(json, 'utf16le').swap16(),
  );
  const compressions = fc.constantFrom(
    ['identity', (bytes) => bytes],
    ['gzip', gzipSync],
    ['deflate', deflateSync],
  );

  it('reads JSON in any encoding, compression and chunks as JSON.parse does', () =>
    holdsAsync(
      200,
      fc.json({ stringUnit: 'binary' }),
      encodings,
      compressions,
      fc.integer({ min: 1, max: 50 }),
      async (json, encode, [coding, compress], size) => {
        const bytes = compress(encode(json));
        const chunks = Array.from({ length: Math.ceil(bytes.length / size) }, (_, index) =>
          bytes.subarray(index * size, (index + 1) * size),
        );
        const headers = { 'content-type': 'application/json', 'content-encoding': coding };
        same(
          await bodyOf(
            new Request('http://localhost/', {
              method: 'POST',
              headers,
              body: ReadableStream.from(chunks),
              duplex: 'half',
            }),
          ),
          JSON.parse(json),
        );
      },
    ));

  it('reads multipart as the platform does', () =>
    holdsAsync(
      200,
      fc.array(
        fc.tuple(
          fc.stringMatching(/^[a-cé" ;=]{1,3}$/),
          text,
          fc.option(fc.stringMatching(/^[a-cé"😀.;]{1,4}$/u)),
        ),
      ),
      async (parts) => {
        const form = new FormData();
        for (const [key, value, fileName] of parts)
          form.append(key, ...(fileName === null ? [value] : [new File([value], fileName, { type: 'a/b' })]));
        const request = post(undefined, form);
        const describe = (values) =>
          Promise.all(
            Object.entries(values).flatMap(([key, sent]) =>
              [sent].flat().map(async (one) => [key, one.name, one.type, one.name ? await one.text() : one]),
            ),
          );
        fc.pre(parts.length > 0 && parts.every(([, value]) => !value.startsWith('\ufeff')));
        same(
          await describe(await bodyOf(request)),
          await describe(permit(await request.formData(), P.anything)),
        );
      },
    ));

  it('reads a part in base64 or quoted-printable as its bytes', () =>
    holdsAsync(200, fc.uint8Array({ minLength: 1, maxLength: 200 }), async (bytes) => {
      const hex = Buffer.from(bytes).toString('hex');
      for (const [encoding, content] of [
        ['base64', Buffer.from(bytes).toString('base64').replace(/.{76}/g, '$&\r\n')],
        ['quoted-printable', hex.replace(/../g, '=$&').replace(/.{75}/g, '$&=\r\n').toUpperCase()],
      ]) {
        const body = `--b\r\nContent-Disposition: form-data; name=f; filename=a\r\nContent-Transfer-Encoding: ${encoding}\r\n\r\n${content}\r\n--b--`;
        const { f } = await bodyOf(post('multipart/form-data; boundary=b', body), { f: P.file });
        same(Buffer.from(await f.arrayBuffer()).toString('hex'), hex);
      }
    }));

  it('answers damaged bodies with a value or a ParameterError', () => {
    const multipart =
      '--b\r\nContent-Disposition: form-data; name="a"; filename*=UTF-8\'\'%C3\r\nContent-Type: text/plain; charset=utf-8\r\n\r\n1\r\n--b--\r\n';
    const samples = fc.constantFrom(
      ['application/json', '{"a":[1,"é"]}'],
      [FORM, 'a[]=1&b=%C3%A9'],
      ['multipart/form-data; boundary=b', multipart],
      [
        'multipart/form-data; boundary=b',
        multipart.replace('\r\n\r\n1', '\r\nContent-Transfer-Encoding: base64\r\n\r\nw6k='),
      ],
      [
        'multipart/form-data; boundary=b',
        multipart.replace('\r\n\r\n1', '\r\nContent-Transfer-Encoding: quoted-printable\r\n\r\n=C3=\r\n=A9'),
      ],
    );
    return holdsAsync(
      1000,
      samples,
      compressions,
      fc.nat(),
      fc.uint8Array({ maxLength: 3 }),
      fc.nat(8),
      async ([type, sample], [coding, compress], at, inserted, removed) => {
        const bytes = compress(Buffer.from(sample));
        const index = at % bytes.length;
        const damaged = Buffer.concat([bytes.subarray(0, index), inserted, bytes.subarray(index + removed)]);
        await bodyOf(post(type, damaged, { 'content-encoding': coding })).catch((error) =>
          expect(error).to.be.instanceOf(ParameterError),
        );
      },
    );
  });
});

describe('the cookie reader', () => {
  it('reads an encoded value, whatever follows it', () =>
    holdsAsync(
      500,
      text,
      fc.string({ unit: fc.constantFrom('a', '=', ';', ' ', '"', '%', 'F', '[', '__proto__') }),
      async (value, noise) => {
        const request = new Request('http://localhost/', {
          headers: { cookie: `a=${encodeURIComponent(value)}; ${noise}` },
        });
        same((await permitRequest(request, { cookies: { a: P.string } }, { unknown: 'reject' })).cookies, {
          a: value,
        });
      },
    ));
});
