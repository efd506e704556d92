// The stand-ins that the examples call. They change nothing, and wait as a network would.
import { setTimeout as sleep } from "node:timers/promises";
import type { BatchToolFn, ScalarToolFn, ToolMap } from "../../../base/tool-types.js";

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

const reserveStock: ScalarToolFn<{ sku: unknown }> = async ({ sku }) => {
  await sleep(40);
  return { id: `reserved-${sku}` };
};

const releaseStock: ScalarToolFn<{ id: unknown }> = async ({ id }) => {
  await sleep(30);
  return { released: id };
};

const chargeCard: ScalarToolFn<{ amount: number }> = async ({ amount }) => {
  await sleep(60);
  if (amount > 100) throw new Error("The card was declined");
  return { receipt: `paid-${amount}` };
};
chargeCard.bridge = { log: false };

export const exampleTools: ToolMap = {
  findOrder,
  findProducts,
  trackParcel,
  estimateDelivery,
  loyaltyPoints,
  reserveStock,
  releaseStock,
  chargeCard,
};
