import { brotliCompressSync } from 'node:zlib';
import fc from 'fast-check';
import { P } from 'stronger-params';
import { permitRequest } from 'stronger-params/fetch';
import { holdsAsync } from '../../support/arbitraries.js';
import { same } from '../../support/cases.js';

function post(chunks, headers) {
  const body = ReadableStream.from(chunks);
  return new Request('http://localhost/', { method: 'POST', body, duplex: 'half', headers });
}

/** As on a platform that is not Node. */
async function without(owner, name, use) {
  const descriptor = Object.getOwnPropertyDescriptor(owner, name);
  Object.defineProperty(owner, name, { value: undefined, configurable: true });
  return use().finally(() => Object.defineProperty(owner, name, descriptor));
}

describe('multipart', () => {
  // All that a boundary is made of, but never a whole one.
  const content = fc
    .array(fc.constantFrom('\r', '\n', '\r\n', '-', '\r\n--', '\r\n--b', 'é'), { maxLength: 8 })
    .map((pieces) => pieces.join(''));
  const partOf = ([text, isShort], index) =>
    `--bX\r\nContent-Disposition: form-data; name="${index}"\r\n\r\n${text}${text === '' && isShort ? '' : '\r\n'}`;

  const check = (around) =>
    holdsAsync(
      150,
      fc.array(fc.tuple(content, fc.boolean()), { maxLength: 5 }),
      fc.integer({ min: 1, max: 70 }),
      async (parts, size) => {
        const bytes = new TextEncoder().encode(`${parts.map(partOf).join('')}--bX--\r\n`);
        const chunks = Array.from({ length: Math.ceil(bytes.length / size) }, (_, index) =>
          bytes.slice(index * size, (index + 1) * size),
        );
        const request = post(chunks, { 'content-type': 'multipart/form-data; boundary=bX' });
        const { body } = await around(() => permitRequest(request, { body: P.record(P.string) }));
        same(body, Object.fromEntries(parts.map(([text], index) => [index, text])));
      },
    );

  it('with bare line feeds is refused for those, however long it is', async () => {
    for (const first of ['\n', '\r\n']) {
      const text = `--B${first}${'content-disposition: form-data; name="a"\n\nx\n--B\n'.repeat(400)}`;
      const request = post([Buffer.from(text)], { 'content-type': 'multipart/form-data; boundary=B' });
      const { message } = await permitRequest(request, { body: { a: [P.string] } }).catch((error) => error);
      same(message.endsWith('its lines do not end in CRLF'), true);
    }
  });
  it('gives each part wherever the chunks end', () => check((read) => read()));
  it('does so where there is no Buffer', () => check((read) => without(globalThis, 'Buffer', read)));
});

describe('brotli without zlib', () => {
  it('is read if DecompressionStream has it, and else refused with the encodings that are left', async () => {
    let wanted = 'a,b';
    try {
      new DecompressionStream('brotli');
    } catch {
      wanted = 'Invalid parameter: body must have the Content-Encoding gzip or deflate, or none';
    }
    const request = post([brotliCompressSync('a,b')], {
      'content-type': 'text/csv',
      'content-encoding': 'br',
    });
    const read = () =>
      permitRequest(request, { body: P.string }).then(
        ({ body }) => body,
        ({ message }) => message,
      );
    same(await without(process, 'getBuiltinModule', read), wanted);
  });
});
