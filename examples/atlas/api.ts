import { createRequire } from "node:module";
import jsonServer from "json-server";
import type { Countries } from "world-countries";
import { listenOnLoopback, type RunningApi } from "../listen.js";

// The package's ES module entry imports JSON in a way that Node refuses.
const countries = createRequire(import.meta.url)("world-countries") as Countries;

export const DATA_CREDIT =
  "Data: world-countries (github.com/mledoze/countries), under the Open Database License 1.0";

/** Serves `/countries` and `/countries/CHE` (by ISO 3166-1 alpha-3 code) on a free loopback port. */
export function startCountriesApi(): Promise<RunningApi> {
  const records = countries.map((country) => ({ id: country.cca3, ...country }));
  const app = jsonServer.create().use(jsonServer.router({ countries: records }));
  return listenOnLoopback(app);
}
