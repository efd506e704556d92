import fc from "fast-check";

const SIDES = 1000;
const SHORTEST_STRETCH = 4;

/** A source of choices. A roll of 0 always makes the simplest one, so shrinking simplifies. */
export class Dice {
  constructor(private readonly roll: () => number) {}

  /** Follows numbers that fast-check chose, then rolls 0. */
  static following(rolls: number[]): Dice {
    let next = 0;
    return new Dice(() => (rolls[next++] ?? 0) / SIDES);
  }

  /** Data is a function of its seed alone, so the order in which it is asked for cannot matter. */
  static seededBy(seed: string): Dice {
    let state = 0;
    for (let at = 0; at < seed.length; at++) state = scramble(state + seed.charCodeAt(at));
    return new Dice(() => (state = scramble(state + 0x9e3779b9)) / 2 ** 32);
  }

  chance(probability: number): boolean {
    return this.roll() >= 1 - probability;
  }

  between(least: number, most: number): number {
    return least + Math.floor(this.roll() * (most - least + 1));
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.between(0, items.length - 1)];
  }

  some<Item>(items: readonly Item[], probability: number): Item[] {
    return items.filter(() => this.chance(probability));
  }

  times<Item>(least: number, most: number, make: (index: number) => Item): Item[] {
    return Array.from({ length: this.between(least, most) }, (_, index) => make(index));
  }
}

/** Rolls for `Dice.following`. They shrink by whole stretches, since one at a time takes too long. */
export class Rolls extends fc.Arbitrary<number[]> {
  constructor(private readonly length: number) {
    super();
  }

  generate(random: fc.Random): fc.Value<number[]> {
    const rolls = Array.from({ length: this.length }, () => random.nextInt(0, SIDES - 1));
    return new fc.Value(rolls, this.length);
  }

  canShrinkWithoutContext(value: unknown): value is number[] {
    return Array.isArray(value);
  }

  shrink(rolls: number[], longest = this.length): fc.Stream<fc.Value<number[]>> {
    return fc.stream(withStretchZeroed(rolls, longest));
  }
}

function* withStretchZeroed(rolls: number[], longest: number) {
  for (let size = longest; size >= SHORTEST_STRETCH; size >>= 1) {
    for (let end = rolls.length; end > 0; end -= size) {
      const start = Math.max(0, end - size);
      if (rolls.slice(start, end).some(Boolean)) {
        yield new fc.Value([...rolls].fill(0, start, end), size);
      }
    }
  }
}

function scramble(value: number): number {
  const once = Math.imul(value ^ (value >>> 16), 0x21f0aaad);
  const twice = Math.imul(once ^ (once >>> 15), 0x735a2d97);
  return (twice ^ (twice >>> 15)) >>> 0;
}
