// From the text of a *.test.yaml to its tests.
import { validateHeaderName, validateHeaderValue } from "node:http";
import type { Source } from "../../base/source.js";
import { didYouMean } from "../../base/suggest.js";
import { describeType, hasFields, messageOf, setField, type Fields } from "../../base/values.js";
import { YamlFile } from "../../node/yaml-file.js";
import { fromBase64 } from "../../upstream/base64.js";
import { isSubscription } from "../running/client.js";
import { parseRequestLine } from "../running/request-lines.js";
import { TEST_FILE, type Format } from "./format.js";
import type { Entry, Test, TestFile, Texts } from "./model.js";
import { locatedValuesOf, nearest, type Located, type Place } from "./values.js";

const KINDS = { object: "keys with values", array: "a list", string: "text", integer: "a number" };

export function readTestFile(source: Source): TestFile {
  return new Reader(new YamlFile(source, { schema: "failsafe" })).read(source);
}

class Reader {
  constructor(private readonly file: YamlFile) {}

  read(source: Source): TestFile {
    const written = locatedValuesOf(this.file);
    const { env = {}, tests = [] } = this.take(written, TEST_FILE, "The file") as Partial<TestFile>;
    for (const [index, test] of tests.entries()) {
      test.written = nearest(written, ["tests", index]);
      this.checkTest(test);
    }
    return { source, env, tests, written };
  }

  private take(found: Located, format: Format, name: string): unknown {
    const { value, text, members } = found;
    const wrong = (expected: string, hint = ""): Error =>
      this.mistake(`${name} must be ${expected}, but is ${describe(found)}.${hint}`, found);
    if (format.type === undefined) return value;
    if (format.type === "string" && text !== undefined) {
      if (!format.enum || format.enum.includes(text)) return text;
      throw wrong(format.enum.join(" or "));
    }
    if (format.type === "integer" && Number.isInteger(value)) {
      const { minimum = -Infinity, maximum = Infinity } = format;
      if ((value as number) >= minimum && (value as number) <= maximum) return value;
      throw wrong(`from ${minimum} to ${maximum}`);
    }
    if (format.type === "array" && Array.isArray(value)) {
      return [...members!.values()].map((it) =>
        this.take(it, format.items!, `Each item of ${name}`),
      );
    }
    if (format.type === "object" && hasFields(value)) return this.takeFields(found, format, name);
    const needsQuotes = format.type === "string" && hasFields(value);
    throw wrong(KINDS[format.type], needsQuotes ? " Put it in quotes." : "");
  }

  private takeFields(found: Located, format: Format, name: string): Fields {
    const { properties = {}, additionalProperties: other = {}, required = [] } = format;
    const fields: Fields = {};
    for (const [key, member] of found.members!) {
      const inner = Object.hasOwn(properties, key) ? properties[key]! : other;
      if (inner === false) {
        const known = Object.keys(properties);
        const hint = didYouMean(key, known) ?? `The keys here are: ${known.join(", ")}.`;
        throw this.mistake(`There is no key "${key}". ${hint}`, member.key!);
      }
      // A key with nothing after it is as good as none.
      const isBlank = member.value === null && inner.type !== undefined && inner !== other;
      if (!isBlank) setField(fields, key, this.take(member, inner, key));
    }
    const missing = required.find((key) => !(key in fields) && key !== "tests");
    if (missing) throw this.mistake(`${name} needs the key "${missing}".`, found);
    return fields;
  }

  private checkTest(test: Test): void {
    const { written, headers, expect, upstream = [], tools = {} } = test;
    this.checkResults(test);
    this.checkHeaders(headers, nearest(written, ["headers"]));
    this.checkHeaders(expect?.headers, nearest(written, ["expect", "headers"]));
    for (const [index, entry] of upstream.entries()) {
      this.checkEntry(entry, nearest(written, ["upstream", index]));
    }
    for (const [name, standIn] of Object.entries(tools)) {
      if (Object.keys(standIn).length === 1) continue;
      const message = `The stand-in for ${name} needs either a result or an error.`;
      throw this.mistake(message, nearest(written, ["tools", name]));
    }
  }

  private checkResults(test: Test): void {
    const hasEvents = isSubscription(test);
    const misplaced = hasEvents ? ["data", "errors"] : ["events"];
    const key = misplaced.find((it) => it in (test.expect ?? {}));
    if (!key) return;
    const message = hasEvents
      ? `A subscription has several results. List them under events, each with its ${key}.`
      : "Only a subscription has events. Write data and errors here.";
    throw this.mistake(message, nearest(test.written, ["expect", key]).key!);
  }

  private checkHeaders(headers: Texts | undefined, written: Located): void {
    for (const [name, value] of Object.entries(headers ?? {})) {
      try {
        validateHeaderName(name);
        validateHeaderValue(name, value.trim());
      } catch {
        const message = `The header "${name}" has a character that HTTP does not allow there.`;
        throw this.mistake(message, nearest(written, [name]).key!);
      }
    }
  }

  private checkEntry(entry: Entry, written: Located): void {
    const attempt = (key: string, work: () => unknown): void => {
      try {
        work();
      } catch (error) {
        throw this.mistake(`${key} is invalid. ${messageOf(error)}`, nearest(written, [key]));
      }
    };
    attempt("request", () => parseRequestLine(entry.request));
    attempt("responseBase64", () => fromBase64(entry.responseBase64 ?? ""));

    for (const [index, { event = "", id = "" }] of (entry.events ?? []).entries()) {
      if (!/[\r\n]/.test(event + id)) continue;
      const message = "The name and the id of an event cannot have a line break.";
      throw this.mistake(message, nearest(written, ["events", index]));
    }

    const bodies = ["response", "responseBase64", "events"].filter((key) => key in entry);
    const answer = ["status", "responseHeaders", ...bodies].filter((key) => key in entry);
    const breaksOff = entry.events && entry.fail === "connection";
    const [one, other] = entry.fail && !breaksOff ? ["fail", answer[0]] : bodies;
    if (!other) return;
    throw this.mistake(
      `An entry cannot have both ${one} and ${other}.`,
      nearest(written, [other]).key!,
    );
  }

  private mistake(message: string, { start, end }: Place): Error {
    return this.file.mistake(message, [start, end]);
  }
}

function describe({ value, text }: Located): string {
  if (value === null) return "empty";
  if (text === undefined) return describeType(value);
  return typeof value === "string" ? `"${text}"` : text;
}
