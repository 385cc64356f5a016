// Parts of a name, so that apiKey, x-api-key and APIKEY all match. Hiding too much is the safe mistake.
const SECRET_KEY =
  /passw|passphrase|passcode|pwd|secret|token|jwt|key|authorization|credential|cookie|session|otp|ssn|card|cvv|cvc|iban|sessid|pincode|authenticat/i;
// These are also parts of harmless words, as in author, passenger and shipping.
const SECRET_WORD = /^(?:pass|auth|pin|sig|signature|csrf|xsrf|sid|mfa|tan)$/i;
// One-time and verification codes. A country code or a zip code is none.
const SECRET_CODE =
  /(?:mfa|2fa|tfa|factor|time|verif(?:y|ication)|confirm(?:ation)?|activation|validation|auth|sms|email|reset|recovery|backup|security|access|login|sign.?in|magic|challenge|pairing|device|invit(?:e|ation))[\W_]?codes?(?![a-z])|code.?verifier/i;
const BETWEEN_WORDS = /[^a-zA-Z]+|(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])/;

export function isSecretName(name: string): boolean {
  return (
    SECRET_KEY.test(name) ||
    SECRET_CODE.test(name) ||
    name.split(BETWEEN_WORDS).some((word) => SECRET_WORD.test(word))
  );
}
