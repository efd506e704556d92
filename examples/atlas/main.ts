import { readFile } from "node:fs/promises";
import { executeBridge, formatBridgeError, parseBridge } from "bridgeflow";
import { DATA_CREDIT, startCountriesApi } from "./api.js";

interface Place {
  name: string;
  capital: string | null;
}

interface Country extends Place {
  neighbours: Place[];
}

const code = (process.argv[2] ?? "CHE").toUpperCase();
const text = await readFile(new URL("atlas.bridge", import.meta.url), "utf8");
const document = parseBridge(text, { filename: "atlas.bridge" });
const api = await startCountriesApi();

try {
  const { data } = await executeBridge({
    document,
    operation: "Query.country",
    input: { code },
    context: { env: { ATLAS_API_URL: api.url } },
    executor: "compiled",
  });
  printCountry(data);
} catch (error) {
  console.error(formatBridgeError(error));
  console.error("\nName a country by its three-letter ISO code, as in: npm start -- BRA");
  process.exitCode = 1;
} finally {
  await api.close();
}

function printCountry(country: Country): void {
  console.log(describe(country));
  console.log(country.neighbours.length > 0 ? "Neighbours:" : "No land borders.");
  for (const neighbour of country.neighbours) console.log(`  ${describe(neighbour)}`);
  console.log(`\n${DATA_CREDIT}`);
}

function describe({ name, capital }: Place): string {
  return `${name} (${capital === null ? "no capital" : `capital: ${capital}`})`;
}
