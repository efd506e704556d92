import { once } from "node:events";
import { createRequire } from "node:module";
import type { AddressInfo } from "node:net";
import { promisify } from "node:util";
import jsonServer from "json-server";
import type { Countries } from "world-countries";

// The package's ES module entry imports JSON in a way that Node refuses.
const countries = createRequire(import.meta.url)("world-countries") as Countries;

export const DATA_CREDIT =
  "Data: world-countries (github.com/mledoze/countries), under the Open Database License 1.0";

export interface CountriesApi {
  url: string;
  close(): Promise<void>;
}

/** Serves `/countries` and `/countries/CHE` (by ISO 3166-1 alpha-3 code) on a free loopback port. */
export async function startCountriesApi(): Promise<CountriesApi> {
  const records = countries.map((country) => ({ id: country.cca3, ...country }));
  const app = jsonServer.create().use(jsonServer.router({ countries: records }));
  const server = app.listen(0, "127.0.0.1");
  await once(server, "listening");

  const { port } = server.address() as AddressInfo;
  return {
    url: `http://127.0.0.1:${port}`,
    close: promisify(server.close.bind(server)),
  };
}
