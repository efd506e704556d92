// Which names and texts hold credentials. Traces, drawings and redirects all go by these.

const CREDENTIAL_FIELD =
  /^(authorization|password|(api|client)[-_]?(key|secret)|(access|refresh|id)[-_]?token)$/i;

/** Among headers, a name is suspect if it so much as mentions one. */
export function isCredentialHeader(name: string): boolean {
  return /authorization|cookie|key|token|secret|password/i.test(name);
}

/** Among data, `sortKey` and `nextToken` are ordinary, so only the unmistakable names count. */
export function isCredentialField(name: string): boolean {
  return CREDENTIAL_FIELD.test(name);
}

/** Replaces the `user:password` of any URL in the text. */
export function hideUrlPassword(text: string, replacement: string): string {
  return text.replace(/(?<=:\/\/)[^\s/?#@]+(?=@)/g, replacement);
}

/** Wider than what traces hide: dropping a harmless header from a redirect or a cache costs little. */
export function carriesCredentials(name: string): boolean {
  return isCredentialHeader(name) || /auth|session|signature|credential|jwt/.test(name);
}

/** A name and its text or digits, in JSON that may be cut short or part of another text. */
export const JSON_MEMBER = /"([\w-]+)"\s*:\s*(?:"((?:[^"\\]|\\.)*)"|(\d+))/g;
