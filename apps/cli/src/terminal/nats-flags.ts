import { Option } from 'commander';
import { numberFrom } from './flag-values.js';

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
