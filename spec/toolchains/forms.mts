import { deepStrictEqual } from 'node:assert';
import { standardSchemaResolver } from '@hookform/resolvers/standard-schema';
import { createEnv } from '@t3-oss/env-core';
import { FormApi } from '@tanstack/react-form';
import { createFormControl } from 'react-hook-form';
import { P } from 'stronger-params';

const signup = P.form({ email: P.email.required(), age: P.id });

async function withHookForm(defaultValues: { email: string; age: string }) {
  let outcome: unknown;
  await createFormControl({ defaultValues, resolver: standardSchemaResolver(signup) }).handleSubmit(
    ({ email, age }) => (outcome = [email satisfies string, age satisfies number | undefined]),
    (errors) => (outcome = errors.age?.message),
  )();
  return outcome;
}
deepStrictEqual(await withHookForm({ email: 'a@b.example', age: '' }), ['a@b.example', undefined]);
deepStrictEqual(await withHookForm({ email: 'a@b.example', age: 'x' }), 'must be an integer');

async function submitsInTanStack(defaultValues: { email: string; age: string }) {
  let isSubmitted = false;
  const form = new FormApi({
    defaultValues,
    validators: { onSubmit: signup },
    onSubmit: () => (isSubmitted = true),
  });
  form.mount();
  await form.handleSubmit();
  return isSubmitted;
}
deepStrictEqual(await submitsInTanStack({ email: 'a@b.example', age: '' }), true);
deepStrictEqual(await submitsInTanStack({ email: '', age: '' }), false);

const env = createEnv({
  server: { PORT: P.id.default(80), DEBUG: P.boolean.optional(), HOSTS: P.list(P.string) },
  runtimeEnv: { HOSTS: 'a,b' },
});
deepStrictEqual([env.PORT satisfies number, env.DEBUG, env.HOSTS], [80, undefined, ['a', 'b']]);
