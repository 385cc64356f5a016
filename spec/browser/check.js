// Checks real forms, the client and our pages in headless Chromium: npm run test:browser [folder for screenshots]
/* global document, innerWidth */
import { deepStrictEqual } from 'node:assert';
import { existsSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import express from 'express';
import { chromium } from 'playwright-core';
import { P } from 'stronger-params';
import { datetimeIn } from 'stronger-params/dates';
import { errorHandler, permitRequest } from 'stronger-params/express';
import { reportPage } from 'stronger-params/report';
import { app as api } from '../../docs/examples/api.ts';
import { listen, plain } from '../support/servers.js';
import { checkClient, clientRoutes } from './client.js';

const [screenshots] = process.argv.slice(2);
const executablePath =
  process.env.CHROMIUM ??
  process.env.PATH.split(delimiter)
    .map((folder) => join(folder, 'chromium'))
    .find(existsSync);
if (executablePath === undefined)
  throw new Error('Install Chromium (Debian: apt-get install chromium), or set CHROMIUM to its path');

const FORM = `<meta charset="utf-8"><form action="/submit">
  <input name="name" value="Zoë &amp; co"> <input type="number" name="age">
  <input type="checkbox" name="news"> <input type="hidden" name="terms" value="0"> <input type="checkbox" name="terms" checked>
  <input type="hidden" name="colors[]"> <select name="colors[]" multiple><option selected>red<option>green<option selected>blue</select>
  <input type="datetime-local" name="at" value="2024-07-15T10:30"> <input type="date" name="born">
  <input type="file" name="photo"> <input type="file" name="note">
  <button id="query">GET</button> <button id="form" formmethod="post">POST</button>
  <button id="multipart" formmethod="post" formenctype="multipart/form-data">Upload</button>
</form>`;
const fields = {
  name: P.string,
  age: P.id,
  news: P.checkbox,
  terms: P.checkbox,
  colors: P.list(P.enum('red', 'green', 'blue')),
  at: datetimeIn('Europe/Berlin'),
  born: P.date.nullable(),
  photo: P.file,
  note: P.file,
};
const VALUES = {
  name: 'Zoë & co',
  news: false,
  terms: true,
  colors: ['red', 'blue'],
  at: '2024-07-15T08:30:00.000Z',
  born: null,
};
const MARKUP = '<img src=x onerror=alert(1)>';

const app = express()
  .get('/', (_req, res) => res.send(FORM))
  .all('/submit', async (req, res) => {
    const { query, body } = await permitRequest(req, { query: fields, body: fields });
    res.type('text').send(JSON.stringify(await plain(req.method === 'GET' ? query : body)));
  })
  .get('/report', (_req, res) =>
    res.send(reportPage(readFileSync('spec/report/version-1-surveyed.json', 'utf8'))),
  )
  .get('/error', (req) =>
    permitRequest(
      req,
      {
        query: {
          since: P.date,
          lines: [{ quantity: P.id.required() }],
          note: P.id.message(`must not be ${MARKUP}`),
        },
      },
      { unknown: 'reject' },
    ),
  )
  .use(clientRoutes, errorHandler(), api);

const server = await listen(app);
const browser = await chromium.launch({ executablePath });
try {
  const page = await browser.newPage();
  for (const button of ['query', 'form', 'multipart']) {
    await page.goto(server.url);
    const uploads = button === 'multipart';
    if (uploads)
      await page.setInputFiles('[name=note]', {
        name: 'naïve "1".txt',
        mimeType: 'text/plain',
        buffer: Buffer.from('hi'),
      });
    await Promise.all([page.waitForURL(/submit/), page.click(`#${button}`)]);
    deepStrictEqual(JSON.parse(await page.innerText('pre')), {
      ...VALUES,
      ...(uploads && { note: 'File naïve "1".txt text/plain hi' }),
    });
    console.log(`ok a form sent as ${button}`);
  }

  await checkClient(page, server.url);

  const PAGES = {
    error: `/error?since=05/06/2024&lines[0][quantity]=&note=x&${encodeURIComponent(MARKUP)}=1&${'long'.repeat(30)}=1`,
    docs: '/docs',
    report: '/report',
  };
  for (const [name, path] of Object.entries(PAGES)) {
    for (const [look, width, colorScheme] of [
      ['wide', 1100, 'light'],
      ['narrow', 360, 'light'],
      ['dark', 1100, 'dark'],
    ]) {
      await page.setViewportSize({ width, height: 760 });
      await page.emulateMedia({ colorScheme });
      await page.goto(server.url + path);
      const seen = await page.evaluate(() => ({
        overflows: document.documentElement.scrollWidth > innerWidth,
        active: document.querySelectorAll('img, script').length,
      }));
      deepStrictEqual(seen, { overflows: false, active: 0 });
      if (name === 'error') deepStrictEqual((await page.innerText('table')).split(MARKUP).length - 1, 2);
      if (screenshots) await page.screenshot({ path: join(screenshots, `${name}-${look}.png`) });
      console.log(`ok the ${name} page, ${look}`);
    }
  }
} finally {
  await browser.close();
  await server.close();
}
