import { moneyIn, type Flag, type Ledger } from '@shuttles/replay';
import type { ReactNode } from 'react';
import { flagLabels } from '../fares/labels.js';
import { Section } from '../parts/layout.js';
import { count } from '../parts/numbers.js';
import { useSession } from '../session/hooks.js';

const FLAGS: readonly Flag[] = ['above_quote', 'above_solo', 'late'];
const NAMED = 3;

function FlagRow({ flag, ledger }: { flag: Flag; ledger: Ledger }): ReactNode {
  const session = useSession();
  const flagged = ledger.entries.filter(({ flags }) => flags.includes(flag));
  return (
    <li>
      <span>{flagLabels[flag]}</span>
      <span className="named">
        {flagged.slice(0, NAMED).map(({ passenger }) => (
          <button
            key={passenger}
            className="link"
            aria-label={`Passenger ${passenger}`}
            title={`Passenger ${passenger}`}
            onClick={() => session.visitPassenger(passenger)}
          >
            {passenger}
          </button>
        ))}
        {flagged.length > NAMED && <span className="muted">…</span>}
      </span>
      {flagged.length === 0 ? (
        <span className="badge">None</span>
      ) : (
        <button
          className="badge warning"
          aria-label={`${flagLabels[flag]}: list all ${flagged.length}`}
          onClick={() => session.choose({ tab: 'fares', group: flag, passenger: undefined })}
        >
          {count(flagged.length)} ›
        </button>
      )}
    </li>
  );
}

export function AuditFlags({ ledger }: { ledger: Ledger }): ReactNode {
  const { run } = useSession();
  const { legCostMicros, fareMicros } = ledger.totals;
  return (
    <Section
      title="Audit"
      note={ledger.balanced ? 'The ledger balances' : <span className="flagged">The ledger does not balance</span>}
    >
      <ul className="flags">
        {FLAGS.map((flag) => (
          <FlagRow key={flag} flag={flag} ledger={ledger} />
        ))}
      </ul>
      <p className="hint">
        The legs cost {moneyIn(run, legCostMicros)}; riders' shares come to {moneyIn(run, fareMicros)}.
      </p>
    </Section>
  );
}
