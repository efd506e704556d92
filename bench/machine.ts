import { cpus, loadavg, totalmem } from "node:os";

export function describeMachine(): string {
  const processor = `${cpus().length} cores of ${cpus()[0]?.model}`;
  const memory = `${Math.round(totalmem() / 2 ** 30)} GiB`;
  const system = `${process.platform} ${process.arch}`;
  return `Node ${process.version}, ${system}, ${processor}, ${memory}, load ${loadavg()[0]?.toFixed(2)}`;
}
