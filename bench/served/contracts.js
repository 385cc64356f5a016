// The middleware that holds Express to an OpenAPI document. Run by itself, it prints the milliseconds from
// its import to the answer of a first request: contracts.js <subject> <document> <path>
import { once } from 'node:events';
import { readFileSync } from 'node:fs';

export const CONTRACTS = {
  async fromOpenApi(document) {
    const { guardAll } = await import('../../dist/adapters/express/index.js');
    const { fromOpenApi } = await import('../../dist/openapi/index.js');
    return guardAll(fromOpenApi(document), { mode: 'check', unknown: 'reject' });
  },
  async 'express-openapi-validator'(apiSpec) {
    const { middleware } = await import('express-openapi-validator');
    return middleware({ apiSpec, validateApiSpec: false });
  },
};

if (process.argv[1] === import.meta.filename) {
  const [subject, file, path] = process.argv.slice(2);
  // Ajv refuses a document that has `nullable` without a `type`.
  const document = JSON.parse(readFileSync(file, 'utf8'), (_, part) =>
    part?.nullable === true && !part.type ? { ...part, nullable: undefined } : part,
  );
  const app = (await import('express')).default();
  const server = app.listen(0, '127.0.0.1');
  await once(server, 'listening');
  const start = performance.now();
  app.use(await CONTRACTS[subject](document)).get(path, (req, res) => res.end());
  const { status } = await fetch(`http://127.0.0.1:${server.address().port}${path}`);
  console.log(status === 200 ? performance.now() - start : NaN);
  process.exit();
}
