import { createHash, createPrivateKey, createPublicKey, sign, type KeyObject } from 'node:crypto';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { InputError, type PriceList } from '@shuttles/core';
import { lastValueFrom, mergeAll, tap } from 'rxjs';
import { replaceFile } from '../../projections/disk/write-projections.js';
import { openRun } from '../../run/disk/open-run.js';
import { unknownId, type Run } from '../../run/run.js';
import { streamBatches } from '../../streams/events.js';
import { fold } from '../../streams/read-model.js';
import { toRides, type Ride } from '../../tariff/rides.js';
import { checkTariffFits } from '../../tariff/tariff-receipts.js';
import { verifyFolder } from '../../verify/disk/verify-folder.js';
import type { Verification } from '../../verify/verification.js';
import {
  checkSignature,
  closed,
  decodeSigned,
  Hash,
  MOST_STATEMENT_BYTES,
  SealFailure,
  sealMembers,
  type SealFault,
} from '../check-statement.js';
import { leafHash, MerkleTree, type Digest } from '../merkle-tree.js';
import {
  canonicalJson,
  SEAL_FORMAT,
  signedBytes,
  statementMaker,
  type Seal,
  type SealedStatement,
  type Statement,
} from '../statement.js';

const sealFileOf = (run: Pick<Run, 'file'>): string => join(dirname(run.file), 'seal.json');

/** The `secret` salts the statements. It stays with the log, and goes into none of them. */
const SealFile = closed({ ...sealMembers, secret: Hash });

const digest: Digest = (bytes) => createHash('sha256').update(bytes).digest('hex');
const digestOfText = (text: string): string => digest(Buffer.from(text));

interface Tree extends Pick<Seal, 'head' | 'root' | 'statements'> {
  readonly traced: Omit<SealedStatement, 'seal'> | undefined;
}

/** One leaf for each row of the run, in the order in which their trips end. */
async function treeOf(run: Run, tariff: PriceList | null, secret: string, passenger?: string): Promise<Tree> {
  const statementFor = statementMaker(run, tariff);
  let head = '';
  return lastValueFrom(
    streamBatches(run).pipe(
      tap((events) => (head = events.at(-1)?.hash ?? head)),
      toRides(run, tariff ? [tariff] : []),
      fold<{ tree: MerkleTree; statement?: Statement }, Tree, Ride>({
        initial: () => ({ tree: new MerkleTree(digest) }),
        evolve: (state, ride) => {
          // With the event's hash in it, a seal.json that gets out does not give the salts away without the log.
          const statement = statementFor(ride, digestOfText(secret + ride.last.hash));
          if (statement.passenger === passenger) state.statement = statement;
          state.tree.add(leafHash(canonicalJson(statement), digest), statement === state.statement);
          return state;
        },
        finish: ({ tree, statement }, emit) => {
          const { root, path } = tree.close();
          emit({ head, root, statements: tree.leaves, traced: statement && path && { statement, path } });
        },
      }),
      mergeAll(),
    ),
  );
}

export interface SealOptions {
  /** An Ed25519 key, or the text of its PEM file. */
  readonly privateKey: KeyObject | string;
  readonly tariff?: PriceList | undefined;
}

/** Verifies a run, and writes seal.json beside its log. The same run, key and tariff give the same seal. */
export async function sealRun(folder: string, { privateKey, ...options }: SealOptions): Promise<Seal> {
  const key = typeof privateKey === 'string' ? createPrivateKey(privateKey) : privateKey;
  if (key.asymmetricKeyType !== 'ed25519') {
    const remedy = 'Make one with: openssl genpkey -algorithm ed25519 -out private.pem';
    throw new InputError({ problem: `the key is of type ${key.asymmetricKeyType}, and must be Ed25519.`, remedy });
  }
  const { fault, head } = await verifyFolder(folder);
  if (fault !== null) {
    throw new Error(
      `the run does not verify, so it was not sealed.\nAt event ${fault.seq}, ${fault.check}: ${fault.problem}.`,
    );
  }
  const run = openRun(folder);
  const tariff = options.tariff ?? null;
  // Ed25519 draws no random numbers, and nobody without the key can foresee a signature.
  const secret = digest(sign(null, Buffer.from(`Shuttles salt\n${canonicalJson({ head, tariff })}`), key));
  const { root, statements, ...read } = await treeOf(run, tariff, secret);
  if (read.head !== head) throw new Error('the log changed while it was being sealed.\nSeal it again.');
  const publicKey = createPublicKey(key).export({ type: 'spki', format: 'der' }).toString('base64');
  const unsigned = { format: SEAL_FORMAT, head, root, statements, tariff, publicKey } as const;
  const seal = { ...unsigned, signature: sign(null, signedBytes(unsigned), key).toString('hex') };
  replaceFile(sealFileOf(run), [`${JSON.stringify({ ...seal, secret }, null, 2)}\n`], 'seal');
  return seal;
}

function readSeal(run: Run): Seal & { readonly secret: string } {
  const file = sealFileOf(run);
  if (!existsSync(file)) {
    throw new InputError({
      file,
      problem: 'the run has no seal.',
      remedy: 'Make one with `shuttles seal RUN --key PRIVATE.pem`.',
    });
  }
  if (statSync(file).size > MOST_STATEMENT_BYTES) throw new SealFailure('syntax', 'it is too large to be a seal');
  return decodeSigned(SealFile, readFileSync(file, 'utf8'));
}

async function checkedSeal(run: Run, publicKey?: string, passenger?: string): Promise<{ seal: Seal } & Tree> {
  const { secret, ...seal } = readSeal(run);
  checkSignature(seal, publicKey);
  const anotherLog = new SealFailure('head', `it was made for another log, whose head is ${seal.head}`);
  try {
    if (seal.tariff) checkTariffFits(run, seal.tariff);
  } catch {
    throw anotherLog;
  }
  const tree = await treeOf(run, seal.tariff, secret, passenger);
  if (tree.head !== seal.head) throw anotherLog;
  if (tree.root !== seal.root || tree.statements !== seal.statements) {
    throw new SealFailure('root', 'the statements that were signed are not those that follow from the log');
  }
  return { ...tree, seal };
}

/** One rider's statement from a sealed run. It needs no key. */
export async function statementOf(folder: string, passenger: string): Promise<SealedStatement> {
  const run = openRun(folder);
  const { traced, seal } = await checkedSeal(run, undefined, passenger).catch((error: unknown) => {
    if (!(error instanceof SealFailure)) throw error;
    throw new Error(`${sealFileOf(run)}: ${error.message}.\nCheck the run with \`shuttles verify\`, or seal it again.`);
  });
  if (traced === undefined) throw unknownId(run, 'passenger', passenger);
  return { ...traced, seal };
}

/** `ok` is for the log and the seal together. The seal is looked at only if the log passes. */
export interface SealVerification extends Verification {
  readonly seal: Seal | null;
  readonly sealFault: SealFault | null;
}

/** Verifies a run, and that its seal fits it and was signed with this key: the text of a public key's PEM file. */
export async function verifySeal(
  folder: string,
  publicKey: string,
  options: Parameters<typeof verifyFolder>[1] = {},
): Promise<SealVerification> {
  const verification = await verifyFolder(folder, options);
  if (!verification.ok) return { ...verification, seal: null, sealFault: null };
  try {
    const { seal } = await checkedSeal(openRun(folder), publicKey ?? '');
    return { ...verification, seal, sealFault: null };
  } catch (error) {
    if (error instanceof SealFailure) return { ...verification, ok: false, seal: null, sealFault: error.fault };
    throw error;
  }
}
