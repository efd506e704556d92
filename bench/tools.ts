// The workloads' tools. None does any I/O, so that a measurement shows the engine.
import type { ToolMetadata } from "../lib/index.js";

export function listOf<Item>(length: number, make: (index: number) => Item): Item[] {
  return Array.from({ length }, (_, index) => make(index));
}

const products = listOf(1000, (index) => ({
  sku: `p${index}`,
  title: `Product ${index}`,
  price: index * 1.5,
  stock: index % 7 === 0 ? null : index % 13,
  sellerId: index % 10,
  size: { w: index % 40, h: index % 30 },
}));
const firstHundred = products.slice(0, 100);

const trips = listOf(20, (trip) => ({
  ref: `t${trip}`,
  stops: listOf(10, (stop) => ({
    line: `L${stop}`,
    from: { name: `A${stop}` },
    to: { name: `B${stop}` },
  })),
}));

type Tool<Input, Output> = ((input: Input) => Promise<Output>) & { bridge?: ToolMetadata };

export interface Seller {
  name: string;
}

export type Tools = {
  greet: Tool<{ name: string }, { text: string }>;
  locate: Tool<{ q: string }, { lat: number; lon: number }>;
  weather: Tool<{ lat: number }, { temp: number }>;
  census: Tool<{ lon: number }, { people: number }>;
  advise: Tool<{ temp: number; people: number }, { go: boolean }>;
  catalog: Tool<object, { items: typeof products }>;
  shortCatalog: Tool<object, { items: typeof products }>;
  timetable: Tool<object, { trips: typeof trips }>;
  next: Tool<{ count: number }, { count: number }>;
  seller: Tool<{ id: number }, Seller>;
  sellers: Tool<{ id: number }[], Seller[]>;
  nexts: Tool<{ count: number }[], { count: number }[]>;
  lateNext: Tools["next"];
  lateSeller: Tools["seller"];
};

let turn: Promise<void> | undefined;

/** All who ask during one turn of the event loop go on in the next, as if after I/O. */
function nextTurn(): Promise<void> {
  return (turn ??= new Promise((done) => {
    setImmediate(() => {
      turn = undefined;
      done();
    });
  }));
}

export const tools: Tools = {
  greet: async ({ name }) => ({ text: `hi ${name}` }),
  locate: async () => ({ lat: 47.4, lon: 8.5 }),
  weather: async ({ lat }) => ({ temp: lat / 2 }),
  census: async ({ lon }) => ({ people: lon * 1000 }),
  advise: async ({ temp, people }) => ({ go: temp > 10 && people > 0 }),
  catalog: async () => ({ items: products }),
  shortCatalog: async () => ({ items: firstHundred }),
  timetable: async () => ({ trips }),
  next: async ({ count }) => ({ count: count + 1 }),
  seller: async ({ id }) => ({ name: `s${id}` }),
  sellers: async (inputs) => inputs.map(({ id }) => ({ name: `s${id}` })),
  nexts: async (inputs) => inputs.map(({ count }) => ({ count: count + 1 })),
  lateNext: ({ count }) => nextTurn().then(() => ({ count: count + 1 })),
  lateSeller: ({ id }) => nextTurn().then(() => ({ name: `s${id}` })),
};
tools.sellers.bridge = { batch: true };
tools.nexts.bridge = { batch: true };
