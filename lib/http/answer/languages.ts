import Negotiator from 'negotiator';

const LANGUAGE_TAG = /^[a-z]{2,3}(?:-[a-z\d]{1,8}){0,7}$/i;
const MAX_LANGUAGES = 20;

/** The languages of `Accept-Language`, the preferred first. Only tags pass, since callers look them up or load files by them. */
export function languagesIn(header: string | undefined): string[] {
  return new Negotiator({ headers: { 'accept-language': header ?? '' } })
    .languages()
    .filter((language) => LANGUAGE_TAG.test(language))
    .slice(0, MAX_LANGUAGES);
}
