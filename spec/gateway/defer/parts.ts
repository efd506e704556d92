// Reads an answer in parts, and puts them together as a client does.
import { expect } from "chai";
import { setField } from "../../../lib/base/values.js";

export const ACCEPT = {
  "20220824": "multipart/mixed;deferSpec=20220824, application/json",
  "v0.2": "multipart/mixed;incrementalSpec=v0.2, application/json",
};

export function post(gateway, body, accept, { headers, ...init } = {}) {
  return gateway.fetch("/graphql", {
    method: "POST",
    headers: { "content-type": "application/json", accept, ...headers },
    body: JSON.stringify(typeof body === "string" ? { query: body } : body),
    ...init,
  });
}

/** An answer that is whole counts as one. */
export async function* payloadsIn(response) {
  if (!response.headers.get("content-type").startsWith("multipart/")) {
    return yield await response.json();
  }
  let text = "";
  for await (const chunk of response.body.pipeThrough(new TextDecoderStream())) {
    const parts = (text + chunk).split("\r\n---");
    text = parts.pop();
    for (const part of parts.filter(Boolean)) yield JSON.parse(part.split("\r\n\r\n")[1]);
  }
  expect(text, "the end of the answer").to.equal("--\r\n");
}

export async function collect(payloads) {
  const all = [];
  for await (const payload of payloads) all.push(payload);
  return all;
}

/** Also checks the order of the protocol. `failed` has the paths of the fragments that failed. */
export function merge(payloads) {
  const [{ data, errors = [] }] = (payloads = structuredClone(payloads));
  const failed = [];
  const pending = new Map();
  for (const [index, payload] of payloads.entries()) {
    expect(payload.hasNext ?? false, "hasNext").to.equal(index < payloads.length - 1);
    for (const { id, path } of payload.pending ?? []) pending.set(id, path);
    for (const item of payload.incremental ?? []) {
      const path = item.path ?? pending.get(item.id);
      const target = path.reduce((value, key) => value?.[key], data);
      expect(target, `what is at [${path}]`).to.be.an("object");
      errors.push(...(item.errors ?? []));
      if (item.data) mergeInto(target, item.data);
      else failed.push(path);
    }
    for (const { id, errors: causes } of payload.completed ?? []) {
      if (causes) failed.push(pending.get(id));
      if (causes) expect(causes).to.not.deep.equal([]);
      errors.push(...(causes ?? []));
      expect(pending.delete(id), `${id} was pending`).to.equal(true);
    }
  }
  expect([...pending], "still pending").to.deep.equal([]);
  return { data, errors, failed };
}

function mergeInto(target, source) {
  const isObject = (value) => typeof value === "object" && value !== null;
  for (const [key, value] of Object.entries(source)) {
    const goesInside = Object.hasOwn(target, key) && isObject(target[key]) && isObject(value);
    if (goesInside) mergeInto(target[key], value);
    else setField(target, key, value);
  }
}
