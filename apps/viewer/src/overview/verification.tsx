import { groupedCount } from '@shuttles/core/internal';
import type { Verification } from '@shuttles/replay';
import { Hourglass, Radio, ShieldAlert, ShieldCheck } from 'lucide-react';
import type { ReactNode } from 'react';
import { EventLink } from '../parts/buttons.js';
import { Progress } from '../parts/layout.js';
import { count } from '../parts/wording.js';
import { useLatest, useRun, useSession } from '../session/hooks.js';

const faultTitle = ({ fault }: Verification): string =>
  fault?.check === 'unfinished' ? 'Log unfinished' : 'Log does not verify';

/** In the page's head: it leads to the card or, while following, to the newest event. */
export function VerificationBadge(): ReactNode {
  const session = useSession();
  const { verification, progress } = useLatest(useRun().verification);
  const { following } = useLatest(useRun().extent);
  if (following) {
    return (
      <button
        className="badge good"
        title="Go to the newest event"
        onClick={() => session.player.seek({ time: Infinity })}
      >
        <Radio size={14} aria-hidden /> Following
      </button>
    );
  }
  const [Icon, tone, text] = !verification
    ? [Hourglass, '', `Verifying ${Math.floor(progress * 100)}%`]
    : verification.ok
      ? [ShieldCheck, 'good', 'Log verified']
      : [ShieldAlert, 'warning', faultTitle(verification)];
  return (
    <button className={`badge ${tone}`} onClick={() => session.choose({ tab: 'overview' })}>
      <Icon size={14} aria-hidden /> {text}
    </button>
  );
}

function Outcome({ verification }: { verification: Verification }): ReactNode {
  const { length } = useLatest(useRun().extent);
  const { fault, events, fares, legs, head } = verification;
  if (fault !== null) {
    return (
      <div className="card warning">
        <ShieldAlert size={20} aria-hidden />
        <strong>{faultTitle(verification)}</strong>
        <p>
          <EventLink seq={Math.min(fault.seq, length)}>Event {fault.seq}</EventLink>: {fault.problem}.
        </p>
      </div>
    );
  }
  return (
    <details className="card good">
      <summary>
        <ShieldCheck size={20} aria-hidden />
        <strong>The log verifies</strong>
        <span>
          All {count(events)} events are chained, and {groupedCount(fares, 'fare')}
          {legs > 0 && ` over ${groupedCount(legs, 'leg')}`} were worked out again.
        </span>
      </summary>
      <p>A whole log can be written anew. To rule that out, compare its last hash with one kept elsewhere:</p>
      <code>{head}</code>
    </details>
  );
}

export function VerificationCard(): ReactNode {
  const { verification, progress } = useLatest(useRun().verification);
  const { following } = useLatest(useRun().extent);
  return (
    <section className="section" aria-label="Verification">
      {following && <p className="muted">The figures grow with the run. Its log is verified when it finishes.</p>}
      {!following &&
        (verification ? (
          <Outcome verification={verification} />
        ) : (
          <Progress label="Verifying the log" share={progress} />
        ))}
    </section>
  );
}
