import { createPrivateKey, createPublicKey, type KeyObject } from 'node:crypto';
import { InputError } from '@shuttles/core';
import { decodeText, readBytes } from '@shuttles/formats/internal';

const MOST_KEY_BYTES = 100_000;
const PASSPHRASE = 'SHUTTLES_KEY_PASSPHRASE';

const readPem = async (file: string): Promise<string> => decodeText(await readBytes(file, MOST_KEY_BYTES), { file });

export async function readPrivateKey(file: string): Promise<KeyObject> {
  const key = await readPem(file);
  try {
    // An empty passphrase keeps OpenSSL from asking for one.
    return createPrivateKey({ key, passphrase: process.env[PASSPHRASE] ?? '' });
  } catch {
    if (key.includes('ENCRYPTED')) {
      throw new InputError({
        file,
        problem: 'the key cannot be unlocked.',
        remedy: `Set ${PASSPHRASE} to its passphrase.`,
      });
    }
    const problem = key.includes('PUBLIC KEY')
      ? 'this is a public key, and signing takes the private one.'
      : 'this is not a private key in PEM (PKCS #8).';
    throw new InputError({
      file,
      problem,
      remedy: 'Make one with: openssl genpkey -algorithm ed25519 -out private.pem',
    });
  }
}

/** As PEM. A certificate or a private key gives its public key too. */
export async function readPublicKey(file: string): Promise<string> {
  const key = await readPem(file);
  try {
    return createPublicKey({ key, passphrase: process.env[PASSPHRASE] ?? '' } as { key: string })
      .export({ type: 'spki', format: 'pem' })
      .toString();
  } catch {
    const remedy = 'Whoever sealed the run makes it with: openssl pkey -in private.pem -pubout -out public.pem';
    throw new InputError({ file, problem: 'this is not a public key in PEM.', remedy });
  }
}
