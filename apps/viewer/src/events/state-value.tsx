import { counted, describeValue, type ValuePath } from '@shuttles/replay';
import type { ReactNode } from 'react';
import { useSession } from '../session/hooks.js';

const ITEMS_ON_A_LINE = 12;

const isNested = (value: unknown): value is object => typeof value === 'object' && value !== null;

/** A value of the state. A record or a long list folds out. */
export function StateValue({ path, value, open }: { path: ValuePath; value: unknown; open?: boolean }): ReactNode {
  const { run } = useSession();
  if (value === undefined || value === null) return <span className="muted">none</span>;
  if (!isNested(value)) return describeValue(path, value, run);
  const entries = Object.entries(value);
  if (Array.isArray(value) && value.length <= ITEMS_ON_A_LINE && !value.some(isNested)) {
    if (value.length === 0) return <span className="muted">empty</span>;
    return value.map((item) => describeValue(path, item, run)).join(', ');
  }
  return (
    <details open={open}>
      <summary>{counted(entries.length, Array.isArray(value) ? 'item' : 'field')}</summary>
      <ul>
        {entries.map(([key, inner]) => (
          <li key={key}>
            <span className="muted">{key}</span> <StateValue path={[...path, key]} value={inner} />
          </li>
        ))}
      </ul>
    </details>
  );
}
