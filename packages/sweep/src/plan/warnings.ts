/** Warnings that differ only in their numbers, or in the details from a bracket on, are of one kind. */
const kindOf = (message: string): string => message.replace(/ \(.*/s, '').replace(/(?<= )\d[\d,.]*(?= )/g, '#');

/** Gathers the warnings of many runs, so that each kind is told once. */
export class Warnings {
  private readonly kinds = new Map<string, { label: string | undefined; messages: Set<string> }>();

  add(message: string, label?: string): void {
    const kind = this.kinds.get(kindOf(message)) ?? { label, messages: new Set<string>() };
    this.kinds.set(kindOf(message), kind);
    kind.messages.add(message);
  }

  all(): string[] {
    return [...this.kinds.values()].flatMap(({ label, messages }) => {
      if (messages.size === 1 || label === undefined) return [...messages];
      const [first] = messages;
      return `${first} That is with ${label}; other runs have the like, with their own numbers.`;
    });
  }
}
