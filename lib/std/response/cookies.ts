// No error here quotes what a cookie holds, since a value may have been wired to the wrong attribute.
import { stringifySetCookie, type SetCookie } from "cookie";
import { didYouMean } from "../../base/suggest.js";
import { isPlainObject, messageOf, type Fields } from "../../base/values.js";
import { dateOf } from "../dates.js";
import { isMissing, isNumeric } from "../inputs.js";
import { textOf } from "./text.js";

const ATTRIBUTES = [
  "value",
  "maxAge",
  "expires",
  "path",
  "domain",
  "httpOnly",
  "secure",
  "sameSite",
  "partitioned",
];
const SAME_SITE = ["lax", "strict", "none"] as const;
const DELETED = { value: "", maxAge: 0, expires: new Date(0) };

/** Why a cookie cannot have this attribute, unless it can. */
export function refusalOfAttribute(
  cookie: string,
  name: string,
): { message: string; hint: string } | undefined {
  if (ATTRIBUTES.includes(name)) return undefined;
  const hint = didYouMean(name, ATTRIBUTES) ?? `The attributes are: ${ATTRIBUTES.join(", ")}.`;
  return { message: `The cookie "${cookie}" has no attribute "${name}"`, hint };
}

export function cookiesOf(fields: Fields): string[] {
  return Object.entries(fields).flatMap(([name, given]) => {
    const attributes = isPlainObject(given) ? given : { value: given };
    for (const key of Object.keys(attributes)) {
      const refusal = refusalOfAttribute(name, key);
      if (refusal) throw new Error(`${refusal.message}. ${refusal.hint}`);
    }
    return attributes.value === undefined ? [] : serialize(new Cookie(name, attributes).read());
  });
}

function serialize(cookie: SetCookie): string {
  try {
    return stringifySetCookie(cookie);
  } catch (thrown) {
    // The package's own message goes on to quote what it was given.
    const part = /^\w+ (name|path|domain) /.exec(messageOf(thrown))?.[1] ?? "value";
    // eslint-disable-next-line preserve-caught-error -- a logger may print the cause
    throw new Error(`The cookie ${JSON.stringify(cookie.name)} has an invalid ${part}`);
  }
}

class Cookie {
  constructor(
    private readonly name: string,
    private readonly given: Fields,
  ) {}

  read(): SetCookie {
    const content =
      this.given.value === null
        ? DELETED
        : { value: this.text("value"), maxAge: this.maxAge(), expires: this.expires() };
    return {
      name: this.name,
      ...content,
      path: this.text("path") ?? "/",
      domain: this.text("domain"),
      httpOnly: this.flag("httpOnly") ?? true,
      secure: this.flag("secure") ?? true,
      partitioned: this.flag("partitioned"),
      sameSite: this.sameSite(),
    };
  }

  private text(key: string): string | undefined {
    const value = this.given[key];
    return isMissing(value) ? undefined : textOf(this.describe(key), value);
  }

  private flag(key: string): boolean | undefined {
    const value = this.given[key] ?? undefined;
    if (value === undefined || typeof value === "boolean") return value;
    throw this.mustBe(key, "true or false");
  }

  private maxAge(): number | undefined {
    const { maxAge } = this.given;
    if (isMissing(maxAge)) return undefined;
    const seconds = isNumeric(maxAge) ? Math.floor(Number(maxAge)) : NaN;
    if (Number.isSafeInteger(seconds)) return seconds;
    throw this.mustBe("maxAge", "a number of seconds");
  }

  private expires(): Date | undefined {
    const { expires } = this.given;
    if (isMissing(expires)) return undefined;
    try {
      return dateOf("std.response", expires, 1000);
    } catch {
      throw this.mustBe("expires", "an ISO date, or seconds since 1970");
    }
  }

  private sameSite(): SetCookie["sameSite"] {
    const text = this.text("sameSite")?.toLowerCase() ?? "lax";
    const known = SAME_SITE.find((it) => it === text);
    if (known) return known;
    throw this.mustBe("sameSite", '"Lax", "Strict" or "None"');
  }

  private mustBe(key: string, expected: string): Error {
    return new Error(`${this.describe(key)} must be ${expected}`);
  }

  private describe(key: string): string {
    return `The ${key} of the cookie "${this.name}"`;
  }
}
