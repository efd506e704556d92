// The API's login. It publishes its key as an OpenID provider does, so the gateway needs only its URL.
import { exportJWK, generateKeyPair, SignJWT } from "jose";
import type jsonServer from "json-server";

type App = ReturnType<typeof jsonServer.create>;

export interface Customer {
  id: number;
  email: string | null;
}

const PASSWORD = "example";
const STAFF_ID = 1;

export async function addLogin(app: App, customers: Customer[], url: () => string): Promise<void> {
  const { publicKey, privateKey } = await generateKeyPair("ES256");
  const key = { ...(await exportJWK(publicKey)), kid: crypto.randomUUID() };

  function tokenOf({ id }: Customer): Promise<string> {
    return new SignJWT({ scope: id === STAFF_ID ? "staff" : "" })
      .setProtectedHeader({ alg: "ES256", kid: key.kid })
      .setIssuer(url())
      .setAudience("shop")
      .setSubject(String(id))
      .setExpirationTime("1h")
      .sign(privateKey);
  }

  app.get("/.well-known/openid-configuration", (_request, response) => {
    response.json({ issuer: url(), jwks_uri: `${url()}/keys` });
  });
  app.get("/keys", (_request, response) => void response.json({ keys: [key] }));
  app.post("/login", (request, response, next) => {
    const { email, password } = request.body as Record<string, unknown>;
    const customer = customers.find((it) => it.email !== null && it.email === email);
    if (!customer || password !== PASSWORD) response.status(401).json({});
    else tokenOf(customer).then((token) => response.json({ token }), next);
  });
}
