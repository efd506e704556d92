import { errorBodyOf } from "../base/call-handle.js";
import { isCredentialField, JSON_MEMBER } from "../base/credentials.js";
import { snapshot } from "./snapshot.js";

const MAX_LENGTH = 500;

/** What the log gets of the upstream's answer behind an error, if there is one. */
export function bodyExcerpt(error: unknown): string | undefined {
  const { body, findSecrets } = errorBodyOf(error) ?? {};
  if (!findSecrets || body === null || body === undefined) return undefined;
  const secrets = findSecrets();
  const copy = snapshot(body, secrets);
  // A snapshot looks for secrets only in texts, and not in keys or numbers.
  const text =
    typeof copy === "string"
      ? copy.replace(JSON_MEMBER, hideCredential)
      : (snapshot(JSON.stringify(copy), secrets) as string);
  return text.length <= MAX_LENGTH ? text : `${text.slice(0, MAX_LENGTH)}[cut]`;
}

function hideCredential(member: string, name: string): string {
  return isCredentialField(name) ? `"${name}":"[redacted]"` : member;
}
