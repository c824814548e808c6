import type { ClusterOptions } from '@shuttles/cluster';
import manifest from '../../package.json' with { type: 'json' };
import type { NatsFlags } from './nats-flags.js';
import { inform } from './output.js';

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
