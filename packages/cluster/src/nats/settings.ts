import { readFileSync } from 'node:fs';
import { isIP } from 'node:net';
import { checkServerIdentity, type ConnectionOptions } from 'node:tls';
import { credsAuthenticator, nkeyAuthenticator, type NodeConnectionOptions } from '@nats-io/transport-node';
import { InputError } from '@shuttles/core';

export type Environment = Readonly<Record<string, string | undefined>>;

const DEFAULT_PORT = '4222';

/** The address may hold a password, so no message repeats it. */
const badAddress = (): InputError =>
  new InputError({
    place: '--nats',
    problem: 'this is not the address of a NATS server.',
    remedy:
      'Write nats://HOST:PORT or tls://HOST:PORT, with commas between several. ' +
      'Percent-encode any , / ? # or % in a password, or set NATS_PASSWORD.',
  });

function parseAddress(text: string): URL {
  const address = URL.parse(text.includes('://') ? text : `nats://${text}`);
  if (address === null || !['nats:', 'tls:'].includes(address.protocol) || address.hostname === '') throw badAddress();
  if (!['', '/'].includes(address.pathname + address.search + address.hash)) throw badAddress();
  return address;
}

/** A comma within a password would make the text before it look like a host, to be dialled and shown. */
function parseAddresses(list: string): URL[] {
  const texts = list.split(',').map((text) => text.trim());
  if (texts.length > 1 && texts.some((text) => text.includes('@') && !text.includes('://'))) throw badAddress();
  return texts.map(parseAddress);
}

function unescaped(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    throw badAddress();
  }
}

/** The value is left out of the message, since a secret may have been put where its file's name belongs. */
function fileNamedBy(environment: Environment, setting: string): Buffer | undefined {
  const path = environment[setting];
  try {
    return path ? readFileSync(path) : undefined;
  } catch (error) {
    const problem = `the file that it names cannot be read (${(error as NodeJS.ErrnoException).code}).`;
    throw new InputError({ place: setting, problem, remedy: 'Set it to the path of a file that you may read.' });
  }
}

function seedIn(file: Buffer, setting: string): Buffer {
  const seed = /\bSU[A-Z2-7]{56}\b/.exec(file.toString())?.[0];
  if (seed !== undefined) return Buffer.from(seed);
  const remedy = 'Name the file that your NATS operator issued, unchanged.';
  throw new InputError({ place: setting, problem: "the file that it names holds no user's seed.", remedy });
}

function credentials(addresses: readonly URL[], environment: Environment): NodeConnectionOptions {
  const { username, password } = addresses.find((address) => address.username !== '') ?? {};
  if (username)
    return password ? { user: unescaped(username), pass: unescaped(password) } : { token: unescaped(username) };
  const creds = fileNamedBy(environment, 'NATS_CREDS');
  if (creds && seedIn(creds, 'NATS_CREDS')) return { authenticator: credsAuthenticator(creds) };
  const nkey = fileNamedBy(environment, 'NATS_NKEY');
  if (nkey) return { authenticator: nkeyAuthenticator(seedIn(nkey, 'NATS_NKEY')) };
  const { NATS_USER: user, NATS_PASSWORD: pass, NATS_TOKEN: token } = environment;
  if (user) return pass ? { user, pass } : { token: user };
  return token ? { token } : {};
}

/** Left to itself, the client holds a server that it dials by number to the name "localhost". */
function identityCheck(addresses: readonly URL[]): Pick<ConnectionOptions, 'checkServerIdentity'> {
  const hosts = addresses.map(({ hostname }) => hostname.replace(/^\[|\]$/g, ''));
  if (!hosts.every((host) => isIP(host))) return {};
  return {
    checkServerIdentity(_, certificate) {
      const faults = hosts.map((host) => checkServerIdentity(host, certificate));
      return faults.includes(undefined) ? undefined : faults[0];
    },
  };
}

function encryption(addresses: readonly URL[], environment: Environment): NodeConnectionOptions {
  const [ca, cert, key] = ['NATS_CA', 'NATS_CERT', 'NATS_KEY'].map((setting) =>
    fileNamedBy(environment, setting)?.toString(),
  );
  const wanted = ca || cert || key || addresses.some(({ protocol }) => protocol === 'tls:');
  const tls = { ...(ca && { ca }), ...(cert && { cert }), ...(key && { key }), ...identityCheck(addresses) };
  return wanted ? { tls } : {};
}

/** What the client needs to connect. `servers` holds hosts and ports alone, and so may be shown. */
export function connectionOptions(
  url: string,
  environment: Environment,
): NodeConnectionOptions & { servers: string[] } {
  const addresses = parseAddresses(url);
  return {
    ...credentials(addresses, environment),
    ...encryption(addresses, environment),
    servers: addresses.map(({ hostname, port }) => `${hostname}:${port || DEFAULT_PORT}`),
  };
}
