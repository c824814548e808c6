import { fair } from './fair/fair.js';
import { paper } from './paper/paper.js';
import type { Policy } from './policy.js';

export const builtInPolicies: ReadonlyMap<string, Policy> = new Map(
  [paper, fair].map((policy) => [policy.name, policy]),
);
