import type { Fields } from "../../base/values.js";
import type { Description } from "../read/description.js";
import { entriesOf, fieldsOf, listOf, textOf, textsOf } from "../read/loose.js";
import { HELPERS, type Access, type Credential, type Note } from "./api.js";
import { camelCase, constantCase, Namespace } from "./names.js";
import { absoluteUrl } from "./servers.js";

const MAX_NAME_LENGTH = 40;
const KEY_LOCATIONS = ["header", "query", "cookie"];

/** The description's security schemes, each with the variables that hold its secrets. */
export class Security {
  /** On the schemes that no bridge can meet. */
  readonly notes: Note[] = [];
  private readonly schemes = new Map<string, Credential[]>();
  private readonly known = new Map<string, Access>();
  private readonly accessNames = new Namespace(HELPERS);
  private readonly variables: Namespace;

  constructor(
    { root, references }: Description,
    private readonly variablePrefix: string,
    private readonly baseUrl: string | undefined,
  ) {
    this.variables = new Namespace([`${variablePrefix}_URL`]);
    for (const [name, scheme] of entriesOf(fieldsOf(root.components).securitySchemes)) {
      this.schemes.set(name, this.credentialsOf(name, references.follow(scheme)));
    }
  }

  /** Of requirements that are alternatives, the gateway meets whichever it has the secrets for. */
  accessFor(requirements: unknown): Access {
    const used = new Map<string, Credential[]>();
    for (const [name, scopes] of listOf(requirements).flatMap(entriesOf)) {
      const credentials = (this.schemes.get(name) ?? []).map((credential) =>
        credential.kind === "client" ? { ...credential, scopes: textsOf(scopes) } : credential,
      );
      if (credentials.length > 0 && !used.has(name)) used.set(name, credentials);
    }
    const credentials = [...used.values()].flat();
    const key = JSON.stringify(credentials);
    if (!this.known.has(key)) {
      const schemes = [...used.keys()].join(" ") || "anonymous";
      const scopes = credentials.flatMap((it) => (it.kind === "client" ? it.scopes : []));
      const wishes = [schemes, `${schemes} ${scopes.join(" ")}`].map(camelCase);
      const short = wishes.filter((wish) => wish.length <= MAX_NAME_LENGTH);
      this.known.set(key, { name: this.accessNames.claim(short, "signedIn"), credentials });
    }
    return this.known.get(key)!;
  }

  private credentialsOf(name: string, scheme: Fields): Credential[] {
    const variable = (role: string): string =>
      this.variables.claim(
        [role, constantCase(`${name} ${role}`)].map((end) => `${this.variablePrefix}_${end}`),
      );

    if (scheme.type === "apiKey") {
      const key = textOf(scheme.name);
      // No wire can lead to `__proto__`.
      if (key === undefined || key === "__proto__") {
        return this.leaveOut(name, "Its key has no valid name");
      }
      const location = String(scheme.in);
      if (!KEY_LOCATIONS.includes(location)) {
        return this.leaveOut(name, "Its key has no valid location");
      }
      return [{ kind: "key", location, key, variable: variable("API_KEY") }];
    }
    const httpScheme = scheme.type === "basic" ? "basic" : textOf(scheme.scheme)?.toLowerCase();
    if (httpScheme === "basic") {
      const userVariable = variable("USERNAME");
      return [{ kind: "basic", userVariable, passwordVariable: variable("PASSWORD") }];
    }
    if (scheme.type === "http") {
      const word = httpScheme === "bearer" ? "Bearer" : (textOf(scheme.scheme) ?? "Bearer");
      return [{ kind: "token", scheme: word, variable: variable("TOKEN") }];
    }
    if (scheme.type === "mutualTLS") {
      return this.leaveOut(name, "Give the certificate to serve, with --upstream-cert");
    }
    if (scheme.type !== "oauth2" && scheme.type !== "openIdConnect") {
      return this.leaveOut(name, "It has no valid type");
    }

    const { clientCredentials, ...otherFlows } = fieldsOf(scheme.flows);
    if (!clientCredentials) return [{ kind: "forwarded" }];
    const client: Credential = {
      kind: "client",
      idVariable: variable("CLIENT_ID"),
      secretVariable: variable("CLIENT_SECRET"),
      urlVariable: variable("TOKEN_URL"),
      tokenUrl: absoluteUrl(textOf(fieldsOf(clientCredentials).tokenUrl), this.baseUrl),
      scopes: [],
    };
    return Object.keys(otherFlows).length > 0 ? [client, { kind: "forwarded" }] : [client];
  }

  private leaveOut(name: string, reason: string): Credential[] {
    this.notes.push({ kind: "omitted", subject: `The security scheme "${name}"`, reason });
    return [];
  }
}
