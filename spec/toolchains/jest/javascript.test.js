const express = require('express');
const request = require('supertest');
const { P, permit } = require('stronger-params');
const { errorHandler, guard, survey } = require('stronger-params/express');
const { draftShapes, startReport } = require('stronger-params/report');

test('every entry loads', () => {
  const entries = Object.keys(require('stronger-params/package.json').exports);
  for (const entry of entries) expect(require(`stronger-params${entry.slice(1)}`)).toBeDefined();
  expect(Object.keys(P)).not.toContain('default');
});

test("reads what Node's own realm has made", async () => {
  const json = await new Response('{"n":"","list":[1]}').json();
  expect(() => permit(json, { n: P.id })).toThrow('n must be an integer');
  expect(permit({ file: require('node:fs').readFileSync(__filename) }, { file: P.file }).file).toBeInstanceOf(
    File,
  );
});

test('guards and surveys an Express 4 application', async () => {
  const report = startReport();
  const shape = {
    query: { ids: [P.id] },
    body: { n: P.id.required(), file: P.file.transform(({ size }) => size) },
  };
  const app = express()
    .use(survey(), express.raw({ type: 'application/json' }))
    .post('/', guard(shape), ({ query, body }, res) => res.json({ query, body }))
    .use(errorHandler());
  const upload = await request(app)
    .post('/?ids=1')
    .field('n', '2')
    .attach('file', Buffer.from('abc'), 'a.txt');
  expect(upload.body).toEqual({ query: { ids: [1] }, body: { n: 2, file: 3 } });
  expect((await request(app).post('/').send({ n: 'x' })).body.errors[0].path).toBe('n');
  expect(draftShapes(report)).toContain('ids: P.integer');
});
