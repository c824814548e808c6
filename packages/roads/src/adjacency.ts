/** Items grouped by key: those of key `k` are `items[first[k]]` up to, but not including, `items[first[k + 1]]`. */
export interface Adjacency {
  readonly first: Int32Array;
  readonly items: Int32Array;
}

/** Groups the positions of `keys` by their value, each group in rising order. */
export function groupByKey(keys: ArrayLike<number>, keyCount: number): Adjacency {
  const first = new Int32Array(keyCount + 1);
  for (let item = 0; item < keys.length; item++) first[keys[item]! + 1]!++;
  for (let key = 0; key < keyCount; key++) first[key + 1]! += first[key]!;
  const next = first.slice();
  const items = new Int32Array(keys.length);
  for (let item = 0; item < keys.length; item++) items[next[keys[item]!]!++] = item;
  return { first, items };
}

/** Where each item stands in an ordering of 0 to n − 1. */
export function positionsIn(order: Int32Array): Int32Array {
  const positions = new Int32Array(order.length);
  for (let position = 0; position < order.length; position++) positions[order[position]!] = position;
  return positions;
}
