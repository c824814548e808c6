import type { ClusterOptions } from '@shuttles/cluster';
import { InvalidArgumentError, Option } from 'commander';
import { inform } from './output.js';

/** For a flag that may be repeated. */
export const gather = (text: string, earlier: string[] = []): string[] => [...earlier, text];

export const numberFrom =
  (least: number, most: number, kind: 'number' | 'whole number' = 'number') =>
  (text: string): number => {
    const value = Number(text);
    if (value >= least && value <= most && (kind === 'number' || Number.isInteger(value))) return value;
    throw new InvalidArgumentError(`Give a ${kind} from ${least} to ${most.toLocaleString('en')}.`);
  };

export interface NatsFlags {
  readonly nats: string;
  readonly wait?: number | undefined;
  readonly lease?: number | undefined;
  readonly replicas?: number | undefined;
}

const DAY = 86_400;

/** Where a server is optional, NATS_URL must not turn it on. */
export const natsIfWanted = (): Option =>
  new Option('--nats <url>', 'have `shuttles worker` processes do the runs, through this NATS server');

export const natsRequired = (): Option =>
  new Option('--nats <url>', 'the NATS server, as nats://HOST:PORT; commas between several')
    .env('NATS_URL')
    .makeOptionMandatory();

export const waitOption = (what: string): Option =>
  new Option('--wait <seconds>', `how long to do without ${what} before giving up (default: 30)`).argParser(
    numberFrom(0.1, DAY),
  );

export const leaseOption = (what: string): Option =>
  new Option('--lease <seconds>', `how long a silent worker keeps its ${what} (default: 5)`).argParser(
    numberFrom(0.1, 3600),
  );

export const replicasOption = (): Option =>
  new Option('--replicas <n>', 'copies that JetStream keeps (default: 3 on a cluster, else 1)').argParser(
    numberFrom(1, 5, 'whole number'),
  );

export const CREDENTIALS_HELP =
  'Credentials and TLS come from the URL, or from NATS_CREDS, NATS_NKEY, NATS_TOKEN,\n' +
  'NATS_USER, NATS_PASSWORD, NATS_CA, NATS_CERT and NATS_KEY.';

import manifest from '../../package.json' with { type: 'json' };

const GRACE_MILLISECONDS = 1000;

export const clusterOptions = ({ nats: url, wait, lease, replicas }: NatsFlags): ClusterOptions => ({
  nats: { url, waitSeconds: wait },
  release: manifest.version,
  leaseSeconds: lease,
  replicas,
  onNews: inform,
});

/** The NATS client leaves its socket open when a server never greets it, and that would keep a failed command alive. */
export function failAndExit(error: unknown): never {
  setTimeout(() => process.exit(), GRACE_MILLISECONDS).unref();
  throw error;
}
