import { readFile } from "node:fs/promises";
import jsonServer from "json-server";
import { listenOnLoopback, type RunningApi } from "../listen.js";
import { addLogin, type Customer } from "./login.js";

type Fields = Record<string, unknown>;

/** Serves a copy of db.json on a free loopback port, so writes last until it stops. */
export async function startShopApi(log: (request: string) => void): Promise<RunningApi> {
  const text = await readFile(new URL("db.json", import.meta.url), "utf8");
  const db = JSON.parse(text) as { customers: Customer[] };
  const app = jsonServer.create().use(jsonServer.bodyParser);

  app.use((request, _response, next) => {
    log(`${request.method} ${request.url}`);
    next();
  });
  // json-server stores anything, where a real API would refuse bad input.
  app.use("/customers", (request, response, next) => {
    const errors = mistakesIn(request.body as Fields, request.method === "POST");
    if (Object.keys(errors).length > 0) response.status(422).json({ errors });
    else next();
  });
  await addLogin(app, db.customers, () => api.url);
  app.use(jsonServer.router(db));
  const api = await listenOnLoopback(app);
  return api;
}

/** What is wrong with a customer, by field. A change may leave fields out. */
function mistakesIn({ name, email }: Fields, isNew: boolean): Record<string, string> {
  const errors: Record<string, string> = {};
  const hasName = typeof name === "string" && name.trim() !== "";
  if (!hasName && (isNew || name !== undefined)) errors.name = "must not be empty";
  if (typeof email === "string" && !email.includes("@")) errors.email = "must contain an @";
  return errors;
}
