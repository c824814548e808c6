// The Merkle tree of RFC 6962, section 2.1. Hashes are in hex.

/** SHA-256 of bytes, in lower-case hex. */
export type Digest = (bytes: Uint8Array) => string;

function bytesOfHex(hex: string): Uint8Array {
  const bytes = new Uint8Array(hex.length / 2);
  for (let at = 0; at < bytes.length; at++) bytes[at] = parseInt(hex.slice(2 * at, 2 * at + 2), 16);
  return bytes;
}

// The first byte tells a leaf from a node, so that neither can pass for the other.
export const leafHash = (text: string, digest: Digest): string => digest(new TextEncoder().encode(`\0${text}`));
const nodeHash = (left: string, right: string, digest: Digest): string => digest(bytesOfHex(`01${left}${right}`));

/** Where a leaf is, and the hashes beside it on the way up to the root. */
export interface AuditPath {
  readonly index: number;
  readonly hashes: readonly string[];
}

interface Subtree {
  readonly hash: string;
  readonly leaves: number;
  /** Present if the traced leaf is among them. */
  readonly path: AuditPath | undefined;
}

/** Takes leaves in order, and keeps only the roots of its full subtrees: 20 hashes for a million leaves. */
export class MerkleTree {
  leaves = 0;
  private readonly subtrees: Subtree[] = [];

  constructor(private readonly digest: Digest) {}

  /** `close` gives the path of the leaf that was `traced`. */
  add(hash: string, traced = false): void {
    let right: Subtree = { hash, leaves: 1, path: traced ? { index: this.leaves, hashes: [] } : undefined };
    for (let left = this.subtrees.at(-1); left?.leaves === right.leaves; left = this.subtrees.at(-1)) {
      right = this.joined(left, right);
      this.subtrees.pop();
    }
    this.subtrees.push(right);
    this.leaves += 1;
  }

  close(): { readonly root: string; readonly path: AuditPath | undefined } {
    if (this.leaves === 0) return { root: this.digest(new Uint8Array()), path: undefined };
    const { hash, path } = this.subtrees.reduceRight((right, left) => this.joined(left, right));
    return { root: hash, path };
  }

  private joined(left: Subtree, right: Subtree): Subtree {
    const [path, beside] = left.path ? [left.path, right.hash] : [right.path, left.hash];
    return {
      hash: nodeHash(left.hash, right.hash, this.digest),
      leaves: left.leaves + right.leaves,
      path: path && { index: path.index, hashes: [...path.hashes, beside] },
    };
  }
}

/** The root that a path leads to from a leaf; undefined if no leaf in a tree of that size has such a path. */
export function rootAbove(
  leaf: string,
  { index, hashes }: AuditPath,
  leaves: number,
  digest: Digest,
): string | undefined {
  if (index >= leaves) return undefined;
  const beside = hashes.at(-1);
  if (leaves === 1 || beside === undefined) return leaves === 1 && beside === undefined ? leaf : undefined;
  let split = 1;
  while (2 * split < leaves) split *= 2;
  const below = hashes.slice(0, -1);
  if (index < split) {
    const left = rootAbove(leaf, { index, hashes: below }, split, digest);
    return left && nodeHash(left, beside, digest);
  }
  const right = rootAbove(leaf, { index: index - split, hashes: below }, leaves - split, digest);
  return right && nodeHash(beside, right, digest);
}
