import { createPrivateKey, X509Certificate } from "node:crypto";
import { readFile } from "node:fs/promises";
import tls, { createSecureContext, type SecureContext } from "node:tls";
import { messageOf } from "../base/values.js";
import { readSecretFile } from "./read-text.js";

/** The flags that name PEM files. */
export interface TlsFiles {
  upstreamCa?: string;
  upstreamCert?: string;
  upstreamKey?: string;
}

/** Made once, since each context parses every trusted certificate. Undefined is Node's default. */
export interface TlsContexts {
  upstream?: SecureContext;
  /** Without the client certificate, for a proxy and for the other origins that redirects name. */
  anonymous?: SecureContext;
}

const CERTIFICATE = /-----BEGIN CERTIFICATE-----[^-]*-----END CERTIFICATE-----/g;

export async function loadTlsContexts(files: TlsFiles): Promise<TlsContexts> {
  const ca = files.upstreamCa === undefined ? undefined : await readAuthorities(files.upstreamCa);
  const identity = await readIdentity(files);
  const anonymous = ca && createSecureContext({ ca });
  return { anonymous, upstream: identity ? createSecureContext({ ca, ...identity }) : anonymous };
}

/** A list of authorities replaces Node's own, and public APIs have to stay reachable. */
async function readAuthorities(path: string): Promise<string[]> {
  return [...(await defaultAuthorities()), ...(await readCertificates("--upstream-ca", path))];
}

async function defaultAuthorities(): Promise<string[]> {
  // From Node 22.15.
  const { getCACertificates } = tls as { getCACertificates?: () => string[] };
  if (getCACertificates) return getCACertificates();
  const path = process.env.NODE_EXTRA_CA_CERTS;
  // Node has warned already if it cannot read that file.
  const extra = path ? await readFile(path, "utf8").catch(() => "") : "";
  return [...tls.rootCertificates, ...(extra.match(CERTIFICATE) ?? [])];
}

async function readIdentity(files: TlsFiles): Promise<{ cert: string; key: string } | undefined> {
  const { upstreamCert, upstreamKey } = files;
  if (upstreamCert === undefined && upstreamKey === undefined) return undefined;
  if (upstreamCert === undefined || upstreamKey === undefined) {
    throw new Error("--upstream-cert and --upstream-key go together. They may name one file.");
  }
  const chain = await readCertificates("--upstream-cert", upstreamCert);
  const key = await readKey(upstreamKey);
  if (!new X509Certificate(chain[0]!).checkPrivateKey(createPrivateKey(key))) {
    throw new Error(
      `--upstream-key: ${upstreamKey} is not the key of the first certificate in ${upstreamCert}`,
    );
  }
  return { cert: chain.join("\n"), key };
}

/** Node skips an authority that it cannot parse, and every call would then fail instead. */
async function readCertificates(flag: string, path: string): Promise<string[]> {
  const certificates = (await readSecretFile(flag, path)).match(CERTIFICATE);
  if (!certificates) throw new Error(`${flag}: ${path} holds no certificate in PEM form`);
  return certificates.map((certificate, index) => {
    try {
      return new X509Certificate(certificate).toString();
    } catch (cause) {
      const problem = `certificate ${index + 1} in ${path} is damaged (${messageOf(cause)})`;
      throw new Error(`${flag}: ${problem}`, { cause });
    }
  });
}

async function readKey(path: string): Promise<string> {
  const key = await readSecretFile("--upstream-key", path);
  if (/BEGIN ENCRYPTED|Proc-Type: 4,ENCRYPTED/.test(key)) {
    throw new Error(`--upstream-key: ${path} has a passphrase. Remove it with \`openssl pkey\`.`);
  }
  try {
    createPrivateKey(key);
    return key;
  } catch (cause) {
    throw new Error(`--upstream-key: ${path} holds no private key in PEM form`, { cause });
  }
}
