import { client } from 'stronger-params/client';
import { endpoint } from 'stronger-params/http';

export const rejection = (promise) =>
  promise.then(
    () => Promise.reject(new Error('nothing was rejected')),
    (error) => error,
  );

/** The issues of a call's error as 'in:path code'. */
export const refusals = async (promise) =>
  (await rejection(promise)).issues.map((issue) => `${issue.in}:${issue.path.join('/')} ${issue.code}`);

/** The call of one endpoint, whose `fetch` is `answer`. */
export const callOf = (declaration, answer, options) =>
  client(
    { call: endpoint({ method: 'POST', url: '/a', ...declaration }) },
    { baseUrl: 'http://localhost', fetch: answer, ...options },
  ).call;
