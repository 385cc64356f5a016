import { isArray, isPlainObject } from '../../core/values/values.js';
import { requireOption } from '../../policy/settings.js';

/** Alternatives, each with the names of the schemes that it needs and their scopes: `[{ bearer: [] }]`. `[]` is open to all. */
export type SecurityRequirements = readonly Readonly<Record<string, readonly string[]>>[];

export function requireSecurity(security: unknown): void {
  const areScopes = (scopes: unknown): boolean =>
    isArray(scopes) && scopes.every((scope) => typeof scope === 'string');
  const isValid =
    isArray(security) && security.every((one) => isPlainObject(one) && Object.values(one).every(areScopes));
  requireOption('security', isValid, 'an array such as [{ bearer: [] }]', security);
}
