// What crosses a public entry is a copy, or frozen. Within the product, events and states share their parts, for speed.

function isPlain(value: object): boolean {
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null;
}

/** A deep copy of arrays and plain objects, much quicker than structuredClone. Anything else is kept as it is. */
export function copyOf<Value>(value: Value): Value {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map(copyOf) as Value;
  if (!isPlain(value)) return value;
  const copy = { ...value };
  for (const key in copy) if (typeof copy[key] === 'object') copy[key] = copyOf(copy[key]);
  return copy;
}

function freezeDeeply(value: unknown): void {
  if (typeof value !== 'object' || value === null || !(Array.isArray(value) || isPlain(value))) return;
  Object.values(Object.freeze(value)).forEach(freezeDeeply);
}

export function frozenCopyOf<Value>(value: Value): Value {
  const copy = copyOf(value);
  freezeDeeply(copy);
  return copy;
}

/** An object's members as they are now, inherited ones too, in a frozen object. Its methods still run on the original. */
export function frozenView<Service extends object>(service: Service): Service {
  const view: Record<string, unknown> = {};
  for (let layer = service; layer !== null && layer !== Object.prototype; layer = Object.getPrototypeOf(layer)) {
    for (const key of Object.getOwnPropertyNames(layer)) {
      const member: unknown = Reflect.get(service, key);
      if (key !== 'constructor') view[key] = typeof member === 'function' ? member.bind(service) : member;
    }
  }
  return Object.freeze({ ...view }) as Service;
}
