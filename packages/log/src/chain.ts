/** SHA-256 of a text's UTF-8 bytes, in hex. */
export type Sha256 = (text: string) => string;

const HASH_OPENING = ',"hash":"';
const HASH_CLOSING = '"}';
const HASH_MEMBER_LENGTH = HASH_OPENING.length + 64 + HASH_CLOSING.length;

/** The text that closes a line, in place of the event's last brace. */
export const hashMember = (hash: string): string => HASH_OPENING + hash + HASH_CLOSING;

/** The hash of an event's JSON, given the hash of the line before ('' for the first). */
export const chainHash = (json: string, previous: string, sha256: Sha256): string => sha256(previous + json);

/** The hash that a line of a log should carry, or undefined where the line does not end in a hash member. */
export function expectedHash(line: string, previous: string, sha256: Sha256): string | undefined {
  const cut = line.length - HASH_MEMBER_LENGTH;
  if (cut < 0 || !line.startsWith(HASH_OPENING, cut) || !line.endsWith(HASH_CLOSING)) return undefined;
  return chainHash(`${line.slice(0, cut)}}`, previous, sha256);
}
