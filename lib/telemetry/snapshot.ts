import { errorBodyOf } from "../base/call-handle.js";
import {
  hideAfterHost,
  hideInUrls,
  isCredentialField,
  isCredentialName,
  JSON_MEMBER,
} from "../base/credentials.js";
import { isPlainObject, setField, type Fields } from "../base/values.js";

const REDACTED = "[redacted]";
const MAX_DEPTH = 32;
const MAX_EXCERPT_LENGTH = 500;
const MAX_TEXT = 8 * 1024;
/** Roughly the characters of JSON that one input or output may take. */
const MAX_SIZE = 64 * 1024;
const SIZE_OF_A_VALUE = 4;

/** A copy that is safe to show: fit for JSON, of bounded size, and with credentials redacted. */
export function snapshot(value: unknown, secrets: readonly string[] = []): unknown {
  try {
    return new Snapshot(secrets).copy(value, false);
  } catch {
    return "[unreadable]";
  }
}

/** Text of bounded length, without the credentials in URLs. */
export function snapshotText(text: string): string {
  if (text.length <= MAX_TEXT) return hideInUrls(text, REDACTED);
  // A URL that is cut before its "@" would show its password as though it were the host.
  const head = text.slice(0, MAX_TEXT).replace(/(?<=:\/\/)[^\s/?#@]+$/, "");
  return `${hideInUrls(head, REDACTED)}[cut: ${text.length - head.length} more characters]`;
}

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
  return text.length <= MAX_EXCERPT_LENGTH ? text : `${text.slice(0, MAX_EXCERPT_LENGTH)}[cut]`;
}

function hideCredential(member: string, name: string): string {
  return isCredentialField(name) ? `"${name}":"${REDACTED}"` : member;
}

/** For a snapshot that was taken before its secrets were known. */
export function withoutSecrets(copy: unknown, secrets: readonly string[]): unknown {
  if (secrets.length === 0) return copy;
  if (typeof copy === "string") return hideIn(copy, secrets);
  if (Array.isArray(copy)) return copy.map((item) => withoutSecrets(item, secrets));
  if (!isPlainObject(copy)) return copy;
  const fields = Object.entries(copy).map(([key, value]) => [key, withoutSecrets(value, secrets)]);
  return Object.fromEntries(fields);
}

function hideIn(text: string, secrets: readonly string[]): string {
  return secrets.reduce((rest, secret) => rest.replaceAll(secret, REDACTED), text);
}

class Snapshot {
  private room = MAX_SIZE;
  private readonly ancestors: unknown[] = [];

  constructor(private readonly secrets: readonly string[]) {}

  copy(value: unknown, isHeaders: boolean): unknown {
    this.room -= SIZE_OF_A_VALUE;
    if (typeof value === "string") return this.copyText(value);
    if (typeof value === "bigint" || typeof value === "symbol") return String(value);
    if (typeof value === "function") return "[function]";
    if (typeof value !== "object" || value === null) return value;
    if (value instanceof Date) return new Date(value);
    if (value instanceof URL) return this.copyText(value.href);
    if (value instanceof Error) return { error: this.copyText(value.message) };
    if (ArrayBuffer.isView(value) || value instanceof ArrayBuffer) {
      return `[${value.byteLength} bytes]`;
    }
    if (this.ancestors.includes(value)) return "[circular]";
    if (this.ancestors.length >= MAX_DEPTH) return "[cut]";

    this.ancestors.push(value);
    const list = value instanceof Set ? [...value] : value;
    const copy = Array.isArray(list)
      ? this.copyList(list, isHeaders)
      : this.copyFields(value, isHeaders);
    this.ancestors.pop();
    return copy;
  }

  private copyText(text: string): string {
    const kept = snapshotText(hideIn(text, this.secrets));
    this.room -= kept.length;
    return kept;
  }

  private copyList(list: unknown[], isHeaders: boolean): unknown[] {
    // Headers can be a list of [name, value] pairs.
    if (isHeaders && typeof list[0] === "string" && isCredentialName(list[0])) {
      return [list[0], REDACTED];
    }
    const copy: unknown[] = [];
    while (copy.length < list.length && this.room > 0) {
      copy.push(this.copy(list[copy.length], isHeaders));
    }
    if (copy.length < list.length) copy.push(`[cut: ${list.length - copy.length} more items]`);
    return copy;
  }

  private copyFields(object: object, isHeaders: boolean): Fields {
    const isMap = object instanceof Map || object instanceof Headers;
    const fields = (isMap ? Object.fromEntries(object as Map<string, unknown>) : object) as Fields;
    const keys = Object.keys(fields);
    const isCredential =
      isHeaders || object instanceof Headers ? isCredentialName : isCredentialField;

    const copy: Fields = {};
    for (const [index, key] of keys.entries()) {
      if (this.room <= 0) return { ...copy, "[cut]": `${keys.length - index} more fields` };
      this.room -= key.length;
      const value =
        isCredential(key) || isLoginRequest(fields, key)
          ? REDACTED
          : this.copy(withoutBasePath(key, fields[key]), /headers$/i.test(key));
      setField(copy, key.slice(0, MAX_TEXT), value);
    }
    return copy;
  }
}

function withoutBasePath(key: string, value: unknown): unknown {
  const isBaseUrl = key === "baseUrl" && (typeof value === "string" || value instanceof URL);
  return isBaseUrl ? hideAfterHost(String(value), REDACTED) : value;
}

/** That of `http.login`, in which a secret may go by any name. */
function isLoginRequest(fields: Fields, key: string): boolean {
  return key === "request" && typeof fields.token === "string";
}
