// What the playground offers when it is given no files.
import type { Session } from "../protocol.js";

const ORDER = `version 1.5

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

const HELLO = `version 1.5

# Each wire says where a field of the result comes from. Change one, and press Run.
bridge Query.hello {
  with input as i
  with std.str.toUpperCase as upper
  with output as o

  o.greeting <- "Hello, {i.name}"
  o.shout <- upper:i.name
  o.isAdult <- i.age >= 18
  o.city <- i.city ?? "somewhere"
}
`;

const CHECKOUT = `version 1.5

# A card pays up to 100. Ask for more, and the reservation is taken back.
bridge Mutation.checkout {
  with input as i
  with reserveStock as reservation
  with releaseStock as release
  with chargeCard as payment
  with output as o

  reservation.sku <- i.sku
  force reservation
  undo reservation <- release(id <- reservation.id)

  payment.amount <- i.amount
  force payment

  o.reservation <- reservation.id
  o.receipt <- payment.receipt
}
`;

const EXAMPLES = [
  {
    title: "Calls, a fallback and a batch",
    filename: "order.bridge",
    text: ORDER,
    input: { id: 1001 },
  },
  { title: "First wires", filename: "hello.bridge", text: HELLO, input: { name: "Ada", age: 36 } },
  {
    title: "Writes and an undo",
    filename: "checkout.bridge",
    text: CHECKOUT,
    input: { sku: "pot", amount: 42 },
  },
];

/** That of the given title, or else the first. */
export function openExample(wanted?: string): Omit<Session, "runsAtOnce"> {
  const { title, filename, text, input } =
    EXAMPLES.find((it) => it.title === wanted) ?? EXAMPLES[0]!;
  return {
    id: `example ${filename}`,
    files: [{ filename, text }],
    input: JSON.stringify(input, null, 2),
    examples: { titles: EXAMPLES.map((it) => it.title), shown: title },
  };
}
