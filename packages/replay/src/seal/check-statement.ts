import { hashes as ed25519Hashes, verify } from '@noble/ed25519';
import { sha256, sha512 } from '@noble/hashes/sha2.js';
import { bytesToHex, hexToBytes } from '@noble/hashes/utils.js';
import { Count, judgeCharge, messageOf, pricingUnder, satisfying } from '@shuttles/core/internal';
import { isLeft } from 'fp-ts/lib/Either.js';
import * as t from 'io-ts';
import { TariffKeys } from '../tariff/tariff-keys.js';
import { leafHash, rootAbove, type Digest } from './merkle-tree.js';
import {
  canonicalJson,
  SEAL_FORMAT,
  signedBytes,
  type LegSplit,
  type Seal,
  type SealedStatement,
  type Statement,
} from './statement.js';

// It runs in a page opened from a file, where the browser's own cryptography may be missing.

export type SealCheck = 'syntax' | 'key' | 'signature' | 'path' | 'arithmetic' | 'page' | 'head' | 'root';

export interface SealFault {
  readonly check: SealCheck;
  readonly problem: string;
}

export class SealFailure extends Error {
  constructor(
    readonly check: SealCheck,
    problem: string,
  ) {
    super(problem);
  }

  get fault(): SealFault {
    return { check: this.check, problem: this.message };
  }
}

export const MOST_STATEMENT_BYTES = 10_000_000;

const digest: Digest = (bytes) => bytesToHex(sha256(bytes));

const matching = (name: string, pattern: RegExp): t.Type<string> =>
  satisfying(name, (value) => typeof value === 'string' && pattern.test(value));

export const Hash = matching('a SHA-256 in lower-case hex', /^[0-9a-f]{64}$/);

/** The first 12 bytes say that it is an Ed25519 key. */
const PublicKey = matching('an Ed25519 public key', /^MCowBQYDK2VwAyEA[A-Za-z0-9+/]{43}=$/);

/** Every member is signed or leads to the root. One more would be neither, so it is refused. */
export const closed = <Props extends t.Props>(props: Props): t.Type<t.TypeOf<t.TypeC<Props>>> => {
  const open = t.type(props);
  const strange = (value: unknown): string | undefined =>
    Object.keys(value ?? {}).find((name) => !Object.hasOwn(props, name));
  return new t.Type(
    'an object',
    open.is,
    (value, context) => {
      const name = t.UnknownRecord.is(value) ? strange(value) : undefined;
      return name === undefined
        ? open.validate(value, context)
        : t.failure(value, t.appendContext(context, name, t.never, value));
    },
    t.identity,
  );
};

export const sealMembers = {
  format: t.literal(SEAL_FORMAT),
  head: Hash,
  root: Hash,
  statements: Count,
  tariff: satisfying<Seal['tariff']>('a tariff', (value) => value === null || TariffKeys.is(value)),
  publicKey: PublicKey,
  signature: matching('a signature in lower-case hex', /^[0-9a-f]{128}$/),
};

/** A statement's own members are vouched for by the signature, and its sums by the arithmetic. */
const StatementFile = closed({
  statement: satisfying<Statement>('a statement', t.UnknownRecord.is),
  path: closed({
    index: Count,
    hashes: satisfying<string[]>(
      'at most 64 hashes',
      (value) => Array.isArray(value) && value.length <= 64 && value.every(Hash.is),
    ),
  }),
  seal: closed(sealMembers),
});

const namesIn = (json: string): number =>
  json
    .replace(/\\./g, '')
    .replace(/"[^"]*"/g, '')
    .split(':').length;

/** Refuses a name given twice: a reader would see the first value, and the checks the second. */
export function decodeSigned<A>(codec: t.Type<A>, json: string): A {
  let value: unknown;
  let repeats: boolean;
  try {
    value = JSON.parse(json);
    repeats = namesIn(json) !== namesIn(canonicalJson(value));
  } catch {
    throw new SealFailure('syntax', 'it is not JSON, or is cut short');
  }
  if (repeats) throw new SealFailure('syntax', 'it gives one name twice');
  const result = codec.decode(value);
  if (!isLeft(result)) return result.right;
  const context = result.left[0]?.context ?? [];
  const [name, wanted] = [
    context
      .slice(1)
      .map(({ key }) => key)
      .join('.')
      .slice(0, 100),
    context.at(-1)?.type,
  ];
  if (name.endsWith('format'))
    throw new SealFailure('syntax', 'its format is unknown: it was changed, or made by a later release');
  throw new SealFailure(
    'syntax',
    wanted === t.never ? `${name} does not belong in it` : `${name || 'it'} is not ${wanted?.name}`,
  );
}

/** The base64 of a PEM file, or of its one line alone. */
const keyLineOf = (pem: string): string => pem.replace(/-----[^-]*-----|\s/g, '');

/** With no `publicKey`, the seal's own is taken at its word. */
export function checkSignature(seal: Seal, publicKey: string | undefined): void {
  if (publicKey !== undefined && keyLineOf(publicKey) !== seal.publicKey) {
    throw new SealFailure('key', `the seal names another key, ${seal.publicKey}`);
  }
  ed25519Hashes.sha512 = sha512;
  const key = Uint8Array.from(atob(seal.publicKey), (byte) => byte.charCodeAt(0)).slice(-32);
  if (!verify(hexToBytes(seal.signature), signedBytes(seal), key, { zip215: false })) {
    throw new SealFailure('signature', 'the seal is not the one that was signed');
  }
}

function expectSame(what: string, stated: unknown, workedOut: unknown): void {
  if (canonicalJson(stated) === canonicalJson(workedOut)) return;
  const numbers = typeof stated === 'number' ? `: ${stated} millionths are stated, and ${workedOut} worked out` : '';
  throw new SealFailure('arithmetic', `${what} does not follow from the rest${numbers}`);
}

/** As the log's verifier does, this shares no code with the pricing of legs. */
function checkSplit(split: LegSplit, { party, minorUnitMicros }: Statement): void {
  let shares = 0;
  for (const { metres, costMicros, seatsTaken, shareMicros } of split.legs) {
    expectSame("a leg's cost", costMicros, Math.round(Math.round(metres * 1000) * split.costPerKm));
    // The odd millionths go one to a seat, by an order of boarding that a statement does not tell.
    const odd = costMicros % seatsTaken;
    const even = (party * (costMicros - odd)) / seatsTaken;
    const [least, most] = [even + Math.max(0, odd - (seatsTaken - party)), even + Math.min(party, odd)];
    expectSame('the number of seats', seatsTaken >= party, true);
    expectSame("a leg's share", shareMicros, Math.min(Math.max(shareMicros, least), most));
    shares += shareMicros;
  }
  const due = Math.min(shares, split.quoteMicros ?? shares);
  expectSame('the credit', split.creditMicros, shares - due);
  expectSame('the fare', split.fareMicros, Math.floor(due / minorUnitMicros + 0.5) * minorUnitMicros);
  expectSame('the rounding', split.roundingMicros, split.fareMicros - due);
}

function checkArithmetic({ statement, seal: { tariff } }: SealedStatement): void {
  const { status, imported, split, priced, chargeMicros } = statement;
  expectSame('the split of the legs', split !== null, status === 'delivered' && !(imported && tariff));
  if (split) checkSplit(split, statement);
  if (!imported) expectSame('the charge', chargeMicros, split?.fareMicros ?? null);
  expectSame('the price under a tariff', priced !== null, tariff !== null);
  if (!priced || !tariff) return;
  expectSame('the party', priced.ride.party, statement.party);
  const price = status === 'delivered' ? pricingUnder(tariff, statement.minorUnitMicros)(priced.ride) : null;
  expectSame('the price under the tariff', priced.price, price);
  const { verdict, differenceMicros } = judgeCharge(chargeMicros, price, tariff);
  expectSame('the verdict', [priced.verdict, priced.differenceMicros], [verdict, differenceMicros]);
}

/** The statement is given only if every check passed. */
export type StatementVerification =
  ({ readonly ok: true; readonly fault: null } & SealedStatement) | { readonly ok: false; readonly fault: SealFault };

export function checkStatement(json: string, publicKey: string | undefined): StatementVerification {
  try {
    const sealed = decodeSigned(StatementFile, json);
    const { statement, path, seal } = sealed;
    checkSignature(seal, publicKey);
    if (rootAbove(leafHash(canonicalJson(statement), digest), path, seal.statements, digest) !== seal.root) {
      throw new SealFailure('path', 'the statement is not one of those that were sealed');
    }
    checkArithmetic(sealed);
    return { ok: true, fault: null, ...sealed };
  } catch (error) {
    if (error instanceof SealFailure) return { ok: false, fault: error.fault };
    return {
      ok: false,
      fault: { check: 'arithmetic', problem: `its sums cannot be worked out (${messageOf(error)})` },
    };
  }
}

/** Checks the signature, the path and the arithmetic of a statement's JSON. `publicKey` is the text of a PEM file. */
export const verifyStatement = (json: string, publicKey: string): StatementVerification =>
  checkStatement(json, publicKey ?? '');
