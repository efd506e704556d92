// What ../servers.ts tells a rival on its command line.
import { createRequire } from "node:module";

const [portText, peersManifest, schemaPath] = process.argv.slice(2);

export const port = Number(portText);
export const schemaFile = schemaPath!;
export const requirePeer = createRequire(peersManifest!);
