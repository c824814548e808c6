import { fair } from './fair/fair.js';
import { paper } from './paper/paper.js';
import type { Policy } from './policy.js';

function refuseChange(): never {
  throw new TypeError('The built-in policies cannot be changed. Hand your own to the run instead.');
}

const byName = new Map([paper, fair].map((policy) => [policy.name, Object.freeze(policy)]));
for (const method of ['set', 'delete', 'clear']) Object.defineProperty(byName, method, { value: refuseChange });

export const builtInPolicies: ReadonlyMap<string, Policy> = Object.freeze(byName);
