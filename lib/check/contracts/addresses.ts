// Where a call goes, as far as its wires tell.
import type { Template } from "../../graph/model.js";
import type { HttpCall } from "../http-call.js";
import type { Placed } from "../shapes.js";
import type { Address } from "./endpoints.js";

export interface CallAddress extends Address {
  /** The names in the queries that are written into `baseUrl` and `path`. Undefined if unknown. */
  queryNames: string[] | undefined;
  /** A `{+x}` may stand for several segments. */
  mayBeLonger: boolean;
}

const ORIGIN = /^[a-z][\w+.-]*:\/\/[^/?#]*/i;
const RESERVED = "{+}";

/** One for each way that its wires can fall. Undefined if only a run can tell. */
export function addressesOf(call: HttpCall): CallAddress[] | undefined {
  const { methods } = call;
  const [baseUrl, path] = [call.setting("baseUrl"), call.setting("path")];
  const paths = path ? textsOf(call, path) : [""];
  const bases = baseUrl ? textsOf(call, baseUrl) : [""];
  if (!methods || call.mayHaveOtherSettings || paths.includes(undefined)) return undefined;

  // A variable that has a default stands for the same API elsewhere.
  const known = bases.filter((base) => base !== undefined);
  const addresses = methods.flatMap((method) =>
    (known.length > 0 ? known : [undefined]).flatMap((base) =>
      paths.map((text) => addressOf(method, base, text!)),
    ),
  );
  return addresses.length > 0 && addresses.every((it) => it !== undefined) ? addresses : undefined;
}

function addressOf(
  method: string,
  baseUrl: string | undefined,
  written: string,
): CallAddress | undefined {
  const isAbsolute = ORIGIN.test(written);
  const [base, path] = [isAbsolute ? written : baseUrl, isAbsolute ? "" : written];
  const origin = ORIGIN.exec(base ?? "")?.[0];
  const isBaseKnown = origin !== undefined && !origin.includes(RESERVED);
  // Behind a placeholder that holds the origin, a base may still end in a part of the path.
  const [basePath = "", baseQuery] = split(base?.replace(ORIGIN, "").replace(/^\{\+?\}/, "") ?? "");
  const [ownPath = "", ownQuery] = split(path);
  if (ownPath.startsWith("{") || (!isBaseKnown && basePath + ownPath === "")) return undefined;

  const names = [...new URLSearchParams([baseQuery, ownQuery].join("&")).keys()];
  const plain = (text: string): string => text.replaceAll(RESERVED, "{}");
  return {
    method,
    base: isBaseKnown ? plain(basePath) : undefined,
    path: plain(isBaseKnown ? ownPath : basePath + ownPath),
    ownPath: plain(ownPath),
    queryNames: names.some((name) => name.includes("{")) ? undefined : names,
    mayBeLonger: (basePath + ownPath).includes(RESERVED),
  };
}

function split(url: string): string[] {
  return url.replace(/#.*/s, "").split("?");
}

/** With an undefined for each value that is not written out. */
function textsOf(call: HttpCall, { value }: Placed): (string | undefined)[] {
  return call.shapes.of(value).map((shape) => {
    if (shape.kind !== "scalar") return undefined;
    if (shape.template) return filledIn(call, shape.template);
    return typeof shape.value === "string" ? shape.value : undefined;
  });
}

function filledIn(call: HttpCall, { texts, placeholders }: Template): string | undefined {
  const fillings = placeholders.map(({ value, reserved }) => {
    const constant = call.constantOf({ value });
    if (constant === undefined) return reserved ? RESERVED : "{}";
    return String(constant);
  });
  // A standard tool's text is known as a template of nothing.
  return texts.map((text, index) => text + (fillings[index] ?? "")).join("") || undefined;
}
