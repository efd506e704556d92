import { SignJWT } from "jose";
import { createGateway, parseBridge } from "../../../lib/index.js";
import { loadGateway } from "../../../lib/node.js";
import { useScratchFolder } from "../../support/cli.js";

export const DENIED = "UNAUTHORIZED_FIELD_OR_TYPE";
export const SECRET = "a secret of thirty-two characters";
export const ISSUER = { jwtIssuer: "test", jwtAudience: "shop", jwtSecret: SECRET };
export const SILENT = { debug() {}, info() {}, warn() {}, error() {} };

export const inAnHour = () => Math.floor(Date.now() / 1000) + 3600;

/** The headers of a caller whom `ISSUER` vouches for. */
export async function bearer(claims = {}) {
  const token = await new SignJWT({ iss: "test", aud: "shop", exp: inAnHour(), ...claims })
    .setProtectedHeader({ alg: "HS256" })
    .sign(new TextEncoder().encode(SECRET));
  return { authorization: `Bearer ${token}` };
}

export function bridge(name, ...lines) {
  return `bridge ${name} {\n  with output as o\n  ${lines.join("\n  ")}\n}\n`;
}

export const bridgeFile = (bridges) => `version 1.5\n\n${bridges.join("\n")}`;

export function link(imports, more = "") {
  const url = "https://specs.apollo.dev/federation/v2.6";
  return `extend schema @link(url: "${url}", import: [${imports}] ${more})\n`;
}

/** Sends a query, a body, or a list of queries as a batch. */
export async function ask(gateway, query, headers = {}) {
  const bodyOf = (it) => (typeof it === "string" ? { query: it } : it);
  const response = await gateway.fetch("http://localhost/graphql", {
    method: "POST",
    headers: { "content-type": "application/json", ...headers },
    body: JSON.stringify(Array.isArray(query) ? query.map(bodyOf) : bodyOf(query)),
  });
  const body = await response.json();
  const codes = (body.errors ?? []).map((error) => error.extensions?.code);
  return { status: response.status, headers: response.headers, body, data: body.data, codes };
}

export function gatewayOf(typeDefs, bridges, options = {}) {
  return createGateway(typeDefs, parseBridge(bridgeFile(bridges)), { logger: SILENT, ...options });
}

/** A scratch folder with `load(schemas, bridges, options)`, whose gateways end with the test. */
export function useGatewayFolder() {
  const folder = useScratchFolder();
  const loaded = [];
  afterEach(() => Promise.all(loaded.splice(0).map((gateway) => gateway.close())));

  function fill(schemas, bridges) {
    [schemas].flat().forEach((text, index) => folder.write({ [`${index}.graphql`]: text }));
    folder.write({ "all.bridge": bridgeFile(bridges) });
  }
  async function load(schemas, bridges, options = {}) {
    fill(schemas, bridges);
    loaded.push(await loadGateway(folder.path, { logger: SILENT, ...options }));
    return loaded.at(-1);
  }
  return Object.assign(folder, { fill, load });
}
