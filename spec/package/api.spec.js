import { existsSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { runInNewContext } from 'node:vm';
import { Extractor, ExtractorConfig } from '@microsoft/api-extractor';
import { expect } from 'chai';
import { buildSync } from 'esbuild';
import { P } from 'stronger-params';
import ts from 'typescript';
import { same } from '../support/cases.js';

const { exports } = JSON.parse(readFileSync('package.json', 'utf8'));
const words = (text) => text.split(/\s+/).sort();

const PARSERS = `string stringLike nonEmptyString integer bigint integer32 id uid integer64 bigid ubigid float decimal
  boolean checkbox enum literal regexp uuid uuidV4 uuidV7 hex ulid email url nil nilString anything file json custom
  date datetime rfc3339Date rfc3339Datetime unixTime lt lte gt gte between length byteLength wellFormed mediaType
  map form record array list lazy or and from text flag plainDate plainTime unique uniqueBy tagged all tuple unixMillis
  timeZone urlWith`;

const NAMES = {
  '.': `P permit check encode make configure parameters onViolation fieldErrors ParseError ParameterError InvalidParameterError
    IncorrectParameterError MissingParameterError UnrecognizedParameterError ParameterLimitError`,
  './p': PARSERS,
  './dates': 'dateFormat datetimeIn',
  './report': 'startReport mergeReports meterViolations draftShapes reportPage',
  './json-schema': 'toJsonSchema fromJsonSchema',
  './io-ts': 'fromCodec toCodec',
  './http': 'endpoint group refusal stream withHeaders',
  './client': 'client ResponseError',
  './openapi': 'openApi referencePage fromOpenApi',
  './express': 'permitRequest errorHandler mount guard guardAll survey',
  './fastify': 'permitRequest errorHandler mount guard guardAll survey plugin',
  './koa': 'permitRequest errorHandler mount guard guardAll survey',
  './hono': 'permitRequest errorHandler mount guard guardAll survey',
  './fetch': 'permitRequest errorResponse handler',
  './node': 'permitRequest sendError handler saveReport',
  './nest': 'Permit ParameterFilter',
  './lambda': 'permitRequest errorResponse handler',
};

describe('the public API', () => {
  it('has these entries', () => same(Object.keys(exports), [...Object.keys(NAMES), './package.json']));
  for (const [entry, names] of Object.entries(NAMES)) {
    it(`has these names in ${entry}`, async () =>
      same(Object.keys(await import(`stronger-params${entry.slice(1)}`)).sort(), words(names)));
  }
  it('has the same parsers in P and in ./p', async () => {
    const members = await import('stronger-params/p');
    same(
      words(PARSERS),
      Object.keys(P)
        .filter((name) => P[name] === members[name])
        .sort(),
    );
  });

  it('has the types in spec/package/stronger-params.api.md (UPDATE_API=1 rewrites it)', () => {
    const config = ExtractorConfig.prepare({
      packageJsonFullPath: resolve('package.json'),
      configObject: {
        projectFolder: process.cwd(),
        mainEntryPointFilePath: 'spec/package/entries.d.ts',
        newlineKind: 'lf',
        compiler: {
          overrideTsconfig: {
            compilerOptions: { module: 'nodenext', types: ['node'], strict: true, skipLibCheck: true },
            files: ['spec/package/entries.d.ts'],
          },
        },
        apiReport: {
          enabled: true,
          reportFolder: 'spec/package',
          reportTempFolder: 'node_modules/.cache',
          includeForgottenExports: true,
        },
      },
    });
    const { apiReportChanged } = Extractor.invoke(config, {
      localBuild: Boolean(process.env.UPDATE_API),
      messageCallback: (message) => (message.handled = true),
    });
    same(apiReportChanged && !process.env.UPDATE_API, false);
    expect(
      readFileSync('spec/package/stronger-params.api.md', 'utf8')
        .replaceAll(/\/\/.*/g, '')
        .replace('type FormInput = any;', ''),
    ).not.to.match(/\bany\b/);
  });

  it('has a doc comment on every export', () => {
    const files = Object.keys(NAMES).map((entry) => exports[entry].import.types);
    const program = ts.createProgram(files, { module: ts.ModuleKind.NodeNext, types: [], noLib: true });
    const checker = program.getTypeChecker();
    const all = files.flatMap((file) =>
      checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file))),
    );
    const isDocumented = (symbol) =>
      [
        symbol,
        checker.getExportSymbolOfSymbol(symbol),
        symbol.flags & ts.SymbolFlags.Alias && checker.getAliasedSymbol(symbol),
      ].some((one) => one && one.getDocumentationComment(checker).length > 0);
    same(
      [all.length > 100, all.filter((symbol) => !isDocumented(symbol)).map(({ name }) => name)],
      [true, []],
    );
  });
});

describe('a bundle for a browser', () => {
  // For this platform, esbuild fails on an import from node:.
  const bundle = (entry) =>
    buildSync({
      entryPoints: [exports[entry].import.default],
      bundle: true,
      platform: 'browser',
      globalName: 'library',
      metafile: true,
      write: false,
    });

  it('of the root entry runs without the globals of Node', () => {
    const globals = { Blob, File, URL, TextEncoder };
    same(
      runInNewContext(
        `${bundle('.').outputFiles[0].text}; JSON.stringify(library.permit({ id: '7' }, { id: library.P.id }))`,
        globals,
      ),
      '{"id":7}',
    );
  });
  it('of the root entry has no code for HTTP, OpenAPI, reports or date patterns', () => {
    same(
      Object.keys(bundle('.').metafile.inputs)
        .flatMap((file) =>
          existsSync(`${file}.map`) ? JSON.parse(readFileSync(`${file}.map`, 'utf8')).sources : file,
        )
        .filter((path) => /lib\/(?:http|openapi|adapters|report)\/|date-fns\/parse\.js|@date-fns/.test(path)),
      [],
    );
  });
  it('with import * as P leaves out the members that are not used', () => {
    const use = (imports) =>
      buildSync({
        stdin: {
          contents: `${imports}; result = permit({ id: '7' }, { id: P.id }).id`,
          resolveDir: process.cwd(),
        },
        bundle: true,
        write: false,
      }).outputFiles[0].text;
    const unused = (code) =>
      ['a ULID', 'an email address', 'P.tagged needs'].filter((text) => code.includes(text));
    const small = use(`import { permit } from 'stronger-params'; import * as P from 'stronger-params/p'`);
    same(unused(use(`import { P, permit } from 'stronger-params'`)).length, 3);
    same(unused(small), []);
    same(runInNewContext(`var result; ${small}; result`, { Blob, File, URL, TextEncoder }), 7);
  });
  it('has no reader of schemas unless it imports one', () => {
    const hasReader = (contents) =>
      /onUnsupported|exclusiveMinimum === true|propertyName: key|pipeDelimited: "\|"/.test(
        buildSync({
          stdin: { contents, resolveDir: process.cwd() },
          bundle: true,
          format: 'esm',
          write: false,
        }).outputFiles[0].text,
      );
    const others = `export * from 'stronger-params'; export * from 'stronger-params/hono';
      export { toJsonSchema } from 'stronger-params/json-schema'; export { openApi } from 'stronger-params/openapi';`;
    same([others, "export { fromJsonSchema } from 'stronger-params/json-schema'"].map(hasReader), [
      false,
      true,
    ]);
  });
  it('of an endpoint and its client has no server code', () => {
    const contents = `import * as P from 'stronger-params/p';
      import { client } from 'stronger-params/client';
      import { endpoint } from 'stronger-params/http';
      const get = endpoint({ method: 'GET', url: '/:id', path: { id: P.bigid }, returns: { 200: { at: P.datetime } } });
      export const api = client({ get }, { baseUrl: '' });`;
    const [map] = buildSync({
      stdin: { contents, resolveDir: process.cwd() },
      bundle: true,
      format: 'esm',
      minify: true,
      sourcemap: 'external',
      outfile: 'client.js',
      write: false,
    }).outputFiles;
    // The sources of a map are those of whole chunks. Its mappings lead only to what was kept.
    const { mappings, sources, sourcesContent } = JSON.parse(map.text);
    const lines = sourcesContent.map((text) => text?.split('\n'));
    const kept = new Set(
      Array.from(ts.decodeMappings(mappings))
        .filter(({ sourceIndex, sourceLine }) => !lines[sourceIndex]?.[sourceLine]?.startsWith('import '))
        .map(({ sourceIndex }) => sources[sourceIndex]),
    );
    const shared = `body/answer-kind body/body-kind body/bytes body/media-type body/one-value endpoints/endpoint endpoints/security
      endpoints/statuses endpoints/tree endpoints/url-pattern request/parts request/request-options request/source`;
    same(
      [...kept]
        .filter((path) => /lib\/(?:http|openapi|adapters|report)\/|negotiator|cookie/.test(path))
        .sort(),
      words(shared).map((name) => `lib/http/${name}.ts`),
    );
  });
  for (const entry of ['./fetch', './hono']) {
    it(`of ${entry} needs no framework`, () =>
      same(
        Object.keys(bundle(entry).metafile.inputs).filter((path) =>
          /node_modules\/(?:express|fastify|koa|hono)\//.test(path),
        ),
        [],
      ));
  }
});
