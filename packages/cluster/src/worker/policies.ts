import { builtInPolicies, type Policy, type Settings } from '@shuttles/core';
import { loadPolicy } from '@shuttles/runner/internal';

type PolicyName = Pick<Settings['policy'], 'name' | 'sha256'>;

/** The built-in policies, and the files that this worker was started with. No code ever comes from the server. */
export class Policies {
  private constructor(private readonly byHash: ReadonlyMap<string | null, Policy>) {}

  static async load(files: readonly string[]): Promise<Policies> {
    const byHash = new Map<string | null, Policy>();
    for (const file of files) {
      const { policy, sha256 } = await loadPolicy({ file });
      byHash.set(sha256, policy);
    }
    return new Policies(byHash);
  }

  /** Throws, with the remedy, if this worker lacks it. */
  find({ name, sha256 }: PolicyName): Policy {
    const policy = sha256 === null ? builtInPolicies.get(name) : this.byHash.get(sha256);
    if (policy !== undefined) return policy;
    if (sha256 === null)
      throw new Error(`it has no built-in policy "${name}". Run one release of Shuttles everywhere.`);
    throw new Error(`it lacks policy "${name}". Start it with --policy and the very same file (SHA-256 ${sha256}).`);
  }
}
