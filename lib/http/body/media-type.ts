import { parse as parseContentType } from 'content-type';

/** What a request's `Content-Type` says. */
export interface MediaType {
  /** In lower case and without its parameters. */
  readonly essence: string;
  /** `undefined` for a type that has no fields. */
  readonly format: 'json' | 'urlencoded' | 'multipart' | undefined;
  readonly charset: string | undefined;
  readonly boundary: string | undefined;
}

function formatOf(type: string): MediaType['format'] {
  if (type === 'application/json' || type.endsWith('+json')) return 'json';
  if (type === 'application/x-www-form-urlencoded') return 'urlencoded';
  return type === 'multipart/form-data' ? 'multipart' : undefined;
}

const PLAIN_JSON: MediaType = {
  essence: 'application/json',
  format: 'json',
  charset: undefined,
  boundary: undefined,
};
const PLAIN_FORM: MediaType = {
  ...PLAIN_JSON,
  essence: 'application/x-www-form-urlencoded',
  format: 'urlencoded',
};

export function mediaTypeOf(header = ''): MediaType {
  if (header === 'application/json') return PLAIN_JSON;
  if (header === 'application/x-www-form-urlencoded') return PLAIN_FORM;
  const { type, parameters } = parseContentType(header);
  return {
    essence: type,
    format: formatOf(type),
    charset: parameters.charset,
    boundary: parameters.boundary,
  };
}
