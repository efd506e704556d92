// What the playground opens on when it is given no files. Its tools wait as a network would.
import { setTimeout as sleep } from "node:timers/promises";
import type { BatchToolFn, ScalarToolFn, ToolMap } from "../../base/tool-types.js";
import type { Session } from "./protocol.js";

const SOURCE = `version 1.5

bridge Query.order {
  with input as i
  with findOrder as order
  with trackParcel as parcel
  with estimateDelivery as estimate
  with loyaltyPoints as loyalty
  with output as o

  order.id <- i.id
  parcel.order <- i.id
  estimate.city <- order.city
  loyalty.order <- i.id

  # A fallback. Order 1002 does not need it.
  o.days <- parcel.days ?? estimate.days
  # This service is down, so we catch it.
  o.points <- loyalty.points catch 0
  # A loop, whose calls go out as one batch.
  o.items <- order.lines[] as line {
    with findProducts as product
    product.sku <- line.sku
    .name <- product.name
    .total <- product.price * line.count
  }
}
`;

export const exampleSession: Omit<Session, "runsAtOnce"> = {
  files: [{ filename: "order.bridge", text: SOURCE }],
  input: '{\n  "id": 1001\n}',
};

const ORDERS = [
  {
    id: 1001,
    city: "Bern",
    lines: [
      { sku: "tea", count: 3 },
      { sku: "pot", count: 1 },
      { sku: "cup", count: 4 },
    ],
  },
  { id: 1002, city: "Lisbon", lines: [{ sku: "cup", count: 2 }] },
];

const PRODUCTS = [
  { sku: "tea", name: "Green tea", price: 6 },
  { sku: "pot", name: "Iron teapot", price: 42 },
  { sku: "cup", name: "Clay cup", price: 8 },
];

const findOrder: ScalarToolFn<{ id: unknown }> = async ({ id }) => {
  await sleep(40);
  const order = ORDERS.find((known) => known.id === id);
  if (!order) throw new Error(`There is no order ${JSON.stringify(id)}. Try 1001 or 1002.`);
  return order;
};

const findProducts: BatchToolFn<{ sku: string }> = async (inputs) => {
  await sleep(55);
  return inputs.map(({ sku }) => {
    return PRODUCTS.find((known) => known.sku === sku) ?? new Error(`There is no product ${sku}`);
  });
};
findProducts.bridge = { batch: true };

const trackParcel: ScalarToolFn<{ order: unknown }> = async ({ order }) => {
  await sleep(60);
  return order === 1002 ? { status: "on its way", days: 1 } : { status: "not sent", days: null };
};

const estimateDelivery: ScalarToolFn<{ city: unknown }> = async ({ city }) => {
  await sleep(45);
  return { days: city === "Bern" ? 3 : 5 };
};

const loyaltyPoints: ScalarToolFn = async () => {
  await sleep(25);
  throw new Error("Service unavailable");
};
// It is meant to fail, and a line in the terminal would read as a fault of the playground.
loyaltyPoints.bridge = { log: false };

export const exampleTools: ToolMap = {
  findOrder,
  findProducts,
  trackParcel,
  estimateDelivery,
  loyaltyPoints,
};
