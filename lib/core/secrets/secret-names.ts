// Parts of a name, so that apiKey, x-api-key and APIKEY all match. Hiding too much is the safe mistake.
const SECRET_KEY =
  /passw|passphrase|passcode|pwd|secret|token|jwt|key|authorization|credential|cookie|session|otp|ssn|card|cvv|cvc|iban|sessid|pincode|authenticat/i;
// These are also parts of harmless words, as in author, passenger and shipping.
const SECRET_WORD = /^(?:pass|auth|pin|sig|signature|csrf|xsrf|sid|mfa|tan)$/i;
// One-time and verification codes. A country code or a zip code is none.
const SECRET_CODE =
  /(?:mfa|2fa|tfa|factor|time|verif(?:y|ication)|confirm(?:ation)?|activation|validation|auth|sms|email|reset|recovery|backup|security|access|login|sign.?in|magic|oob|challenge|pairing|device|invit(?:e|ation))[\W_]?codes?(?![a-z])|code.?verifier/i;
const BETWEEN_WORDS = /[^a-zA-Z]+|(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])/;

/** A day of birth looks as harmless as any other date. */
export const BIRTH =
  /[Bb]irth|BIRTH|[Gg]eburt|[Nn]aissance|[Nn]acimiento|(?:(?<![a-zA-Z])(?:dob|bday|born)|Dob|DOB|Bday|BDAY|Born|BORN)(?![a-z])/;

/** With four digits or more, it may be one that was sent by text message. */
export const BARE_CODE = /^(?:(?:phone|mobile)[\W_]?)?codes?$/i;

export function isSecretName(name: string): boolean {
  return (
    SECRET_KEY.test(name) ||
    SECRET_CODE.test(name) ||
    name.split(BETWEEN_WORDS).some((word) => SECRET_WORD.test(word))
  );
}
