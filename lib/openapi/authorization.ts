import type { Parameter, Security, SecurityScheme } from './document-types.js';
import { freeName } from './parameters.js';

// OpenAPI ignores a parameter for the header `Authorization`. Only a security scheme makes a client send it.

export const isAuthorization = ({ name, in: place }: Pick<Parameter, 'name'> & { in: string }): boolean =>
  place === 'header' && name.toLowerCase() === 'authorization';

const covers = (scheme: SecurityScheme | undefined): boolean =>
  scheme !== undefined && (scheme.type === 'apiKey' ? isAuthorization(scheme) : scheme.type !== 'mutualTLS');

/**
 * The requirements of an operation that declares this header, unless `security` covers it already.
 * If `schemes` has none for it, one is added.
 */
export function securityFor(
  { required }: Parameter,
  security: Security,
  schemes: Record<string, SecurityScheme>,
): Security | undefined {
  if (security.flatMap(Object.keys).some((name) => covers(schemes[name]))) return undefined;
  const names = Object.keys(schemes);
  const name = names.find((one) => covers(schemes[one])) ?? freeName('authorization', names);
  schemes[name] ??= { type: 'apiKey', in: 'header', name: 'Authorization' };
  const without = security.length === 0 ? [{}] : security;
  return [...without.map((others) => ({ ...others, [name]: [] })), ...(required ? [] : without)];
}
