// Shared by the server and the page.
import { endpoint } from 'stronger-params/http';
import * as P from 'stronger-params/p';

const shop = P.map({
  id: P.bigid.required(),
  shopName: P.text.required(),
  openedAt: P.datetime,
}).keysSentAs('snake_case');

export const endpoints = {
  save: endpoint({
    method: 'PUT',
    url: '/shops/:slug',
    path: { slug: P.string },
    query: { tags: [P.string] },
    headers: { 'x-note': P.string, origin: P.string },
    cookies: { session: P.string.required() },
    body: shop,
    returns: { 200: { shop, seen: [P.string] } },
  }),
  upload: endpoint({ method: 'POST', url: '/upload', body: { logo: P.file }, returns: { 200: P.file } }),
  photo: endpoint({ method: 'PUT', url: '/photo', body: P.file, returns: { 200: P.file } }),
  form: endpoint({
    method: 'POST',
    url: '/form',
    body: P.form({ name: P.text }),
    returns: { 200: P.string },
  }),
  wrong: endpoint({
    method: 'GET',
    url: '/wrong/:how',
    path: { how: P.string },
    returns: { 200: shop, 303: null },
  }),
};
