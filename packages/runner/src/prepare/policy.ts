import { builtInPolicies, InputError, type Policy } from '@shuttles/core';

export interface ChosenPolicy {
  readonly policy: Policy;
  /** The hash of its file; null for a built-in one. */
  readonly sha256: string | null;
}

/** The policy in a file, which is run as code; or, with no file, the built-in one of that name. */
export async function loadPolicy({
  name,
  file,
}: {
  name?: string | undefined;
  file?: string | undefined;
}): Promise<ChosenPolicy> {
  if (file !== undefined) return (await import('./policy-file.js')).loadPolicyFile(file);
  const policy = builtInPolicies.get(name ?? '');
  if (policy !== undefined) return { policy, sha256: null };
  const remedy = `Choose ${[...builtInPolicies.keys()].join(' or ')}, or give the policy's file with --policy.`;
  throw new InputError({ problem: `there is no built-in policy "${name}".`, remedy });
}
