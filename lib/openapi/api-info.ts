import { typed } from '../core/call/boundary.js';
import { mistake, requireComponentName, requireOptions, requireText } from '../core/text/mistakes.js';
import { isArray, isMap, isPlainObject } from '../core/values/values.js';
import { requireErrorStatus } from '../http/answer/error-answer.js';
import { requireSecurity, type SecurityRequirements } from '../http/endpoints/security.js';
import { requireOption } from '../policy/settings.js';
import { asJson } from '../schema/combine.js';
import type { Contact, License, Security, SecurityScheme } from './document-types.js';

/** What an OpenAPI document says about the API as a whole. */
export interface ApiInfo {
  readonly title: string;
  readonly version: string;
  readonly description?: string | undefined;
  /** Base URLs, alone or with a description. */
  readonly servers?:
    readonly (string | { readonly url: string; readonly description?: string })[] | undefined;
  readonly license?: Readonly<License> | undefined;
  readonly contact?: Readonly<Contact> | undefined;
  /** The ways to authenticate, by name. Like `security`, they are documentation: nothing is checked. */
  readonly securitySchemes?: Readonly<Record<string, SecurityScheme>> | undefined;
  /** What an endpoint needs unless it has its own `security`. */
  readonly security?: SecurityRequirements | undefined;
  /** The `status` that the error handler is given; 400 by default. */
  readonly errorStatus?: number | undefined;
}

const OPTIONS = [
  'title',
  'version',
  'description',
  'servers',
  'license',
  'contact',
  'securitySchemes',
  'security',
  'errorStatus',
];

/** What each type of scheme cannot do without. */
const NEEDED_BY_TYPE = new Map<unknown, readonly string[]>([
  ['apiKey', ['name', 'in']],
  ['http', ['scheme']],
  ['oauth2', ['flows']],
  ['openIdConnect', ['openIdConnectUrl']],
  ['mutualTLS', []],
]);

function requireSchemes(schemes: unknown = {}): void {
  if (!isPlainObject(schemes))
    throw mistake('The option securitySchemes', 'an object of schemes by name', schemes);
  for (const [name, scheme] of Object.entries(schemes)) {
    requireComponentName('The name of a security scheme', name);
    const { type, ...given } = isPlainObject(scheme) ? scheme : {};
    const needed = NEEDED_BY_TYPE.get(type);
    if (needed === undefined)
      throw mistake(
        `The type of the security scheme ${name}`,
        `one of ${[...NEEDED_BY_TYPE.keys()].join(', ')}`,
        type,
      );
    const missing = needed.find((key) => given[key] === undefined);
    if (missing !== undefined) throw new TypeError(`The security scheme ${name} needs "${missing}"`);
  }
}

function requireTexts(owner: string, given: object | undefined, keys: readonly string[]): void {
  if (given === undefined) return;
  requireOptions(`the ${owner}`, given, keys);
  for (const [key, value] of Object.entries(given))
    if (value !== undefined) requireText(`The ${key} of the ${owner}`, value);
}

export function requireInfo(info: ApiInfo): void {
  requireOptions('openApi', info, OPTIONS);
  requireText('The title given to openApi', info.title);
  requireText('The version given to openApi', info.version);
  requireOption('description', typeof info.description === 'string', 'a string', info.description);
  const isServer = (server: unknown): boolean => typeof (isMap(server) ? server.url : server) === 'string';
  requireOption(
    'servers',
    isArray(info.servers) && info.servers.every(isServer),
    'an array of URLs or of { url }',
    info.servers,
  );
  requireTexts('contact', info.contact, ['name', 'url', 'email']);
  requireTexts('license', info.license, ['name', 'url', 'identifier']);
  if (info.license !== undefined) requireText('The name of the license', info.license.name);
  if (info.license?.url && info.license.identifier)
    throw new TypeError('OpenAPI lets a license have a url or an identifier, but not both');
  requireSchemes(info.securitySchemes);
  requireSecurity(info.security);
  requireErrorStatus('errorStatus', info.errorStatus);
}

/** Requirements as a document has them. They may only name its schemes. */
export function securityOf(security: SecurityRequirements, { securitySchemes = {} }: ApiInfo): Security {
  const unknown = security.flatMap(Object.keys).find((name) => !Object.hasOwn(securitySchemes, name));
  if (unknown !== undefined)
    throw new TypeError(`security names the scheme "${unknown}", which is not in securitySchemes`);
  return typed(asJson(security));
}
