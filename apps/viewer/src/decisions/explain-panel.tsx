import { formatTime, groupedCount } from '@shuttles/core/internal';
import { describeEvent } from '@shuttles/replay';
import {
  describeAnswer,
  describeCheck,
  describeDecision,
  describeDifference,
  distance,
  type Explanation,
  type ShuttleAnswer,
} from '@shuttles/replay/internal';
import { ArrowLeft, Check, CircleHelp, GitFork, TriangleAlert, X } from 'lucide-react';
import { useEffect, useState, type ReactNode } from 'react';
import { IconButton, ShuttleLink } from '../parts/buttons.js';
import { Empty, Progress, Section } from '../parts/layout.js';
import { capitalised } from '../parts/wording.js';
import { useAnswer, useLatest, useRun, useSession } from '../session/hooks.js';
import { rivalsIn, targetIn, THE_WAIT } from './rivals.js';

/** Leads to the explanation of an event's step or, without `seq`, of the selected passenger's wait. */
export function ExplainButton({ seq, children }: { seq?: number; children: ReactNode }): ReactNode {
  const [session, run] = [useSession(), useRun()];
  if (!session.source.served || run.header.started.source === 'import') return null;
  const open = (): void => {
    session.lead(run);
    session.choose({ explain: String(seq ?? THE_WAIT), inspecting: false });
  };
  return (
    <button className="button explain" onClick={open}>
      <CircleHelp size={14} aria-hidden /> {children}
    </button>
  );
}

function Agreement({ decision: { difference } }: { decision: Explanation }): ReactNode {
  const { header } = useRun();
  if (difference === null) return <p className="muted">Decided again, it comes out as in the log.</p>;
  return (
    <div className="differs" role="alert">
      <strong>This differs from the log, at event {difference.seq}.</strong>
      {describeDifference(difference, header).map((line) => (
        <p key={line}>{line}</p>
      ))}
    </div>
  );
}

function Checks({ answer }: { answer: ShuttleAnswer | undefined }): ReactNode {
  const { header } = useRun();
  if (answer === undefined || !('checks' in answer)) return null;
  return (
    <Section title="The report's checks" note={`Shuttle ${answer.shuttle}, in turn`}>
      <ol className="checks">
        {answer.checks?.map((check) => {
          const [source, question, numbers] = describeCheck(check, header);
          return (
            <li key={check.check} className={check.passed ? '' : 'failed'}>
              {check.passed ? <Check size={15} aria-label="Passed" /> : <X size={15} aria-label="Failed" />}
              <span>{question}</span>
              <span className="muted">{source}</span>
              {numbers && <small className="muted">{capitalised(numbers)}</small>}
            </li>
          );
        })}
      </ol>
    </Section>
  );
}

function Answers({ decision }: { decision: Explanation }): ReactNode {
  const { header } = useRun();
  const [all, setAll] = useState(false);
  const { shuttles, chosen } = decision;
  const shown = all ? shuttles : rivalsIn(decision);
  if (shuttles.length === 0) return null;
  return (
    <Section title="Each shuttle's answer" note={decision.kind === 'hail' && 'The lowest score wins'}>
      <ol className="answers">
        {shown.map((answer) => {
          const { verdict, text, note } = describeAnswer(answer, decision, header);
          return (
            <li key={answer.shuttle}>
              <ShuttleLink id={answer.shuttle} />
              <span className="muted">{distance(answer.distanceMetres)} away</span>
              <span
                className={`badge ${answer.shuttle === chosen ? 'good' : 'score' in answer || !answer.asked ? '' : 'warning'}`}
              >
                {capitalised(verdict)}
              </span>
              <p>
                {capitalised(text)}.{note && ` It ${note}.`}
              </p>
            </li>
          );
        })}
      </ol>
      {shown.length < shuttles.length && (
        <button className="link" onClick={() => setAll(true)}>
          Show all {groupedCount(shuttles.length, 'shuttle')}
        </button>
      )}
    </Section>
  );
}

function History({ decision: { kind, events, step, time } }: { decision: Explanation }): ReactNode {
  const [session, { header }] = [useSession(), useRun()];
  return (
    <Section
      title={kind === 'routine' ? 'The step' : 'Their wait'}
      note={kind !== 'routine' && 'Click a time to explain it'}
    >
      <ol className="story">
        {events.map((event) => (
          <li key={event.seq} aria-current={kind !== 'routine' && event.step === step}>
            <time>
              <button className="traced" onClick={() => session.choose({ explain: String(event.seq) })}>
                {formatTime(event.time, header.started.calendar, time)}
              </button>
            </time>
            <span>{describeEvent(event, header)}</span>
          </li>
        ))}
      </ol>
    </Section>
  );
}

function Findings({ decision }: { decision: Explanation }): ReactNode {
  const [session, { header }] = [useSession(), useRun()];
  useEffect(() => {
    session.player.pause();
    session.player.seek({ time: decision.time });
    session.framing.next();
  }, [session, decision]);
  const whatIf = (): void => {
    session.player.seek({ seq: (decision.events[0]?.seq ?? decision.seq) - 1 });
    session.choose({ tab: 'whatif', passenger: decision.passenger ?? undefined });
  };
  return (
    <div className="page">
      <section className="section findings" aria-label="The decision">
        {describeDecision(decision, header).map((sentence) => (
          <p key={sentence}>{sentence}</p>
        ))}
        <Agreement decision={decision} />
        <button className="button" onClick={whatIf}>
          <GitFork size={14} aria-hidden /> What if, from before{' '}
          {decision.passenger === null ? 'this step' : 'they asked'}?
        </button>
      </section>
      <Checks answer={decision.shuttles[0]} />
      <Answers decision={decision} />
      <History decision={decision} />
    </div>
  );
}

/** One decision, taken again by the server. */
export function ExplainPanel(): ReactNode {
  const [session, { header }] = [useSession(), useRun()];
  const target = targetIn(useLatest(session.view));
  const { value: decision, error } = useAnswer('explain', target && [target]);
  return (
    <>
      <header className="detail-head">
        <IconButton
          icon={ArrowLeft}
          label="Close the explanation"
          onClick={() => session.choose({ explain: undefined })}
        />
        <h2>{decision ? `The decision at ${formatTime(decision.time, header.started.calendar)}` : 'The decision'}</h2>
        {decision && <span className="badge">Event {decision.seq}</span>}
      </header>
      {decision && <Findings key={decision.seq} decision={decision} />}
      {error && (
        <Empty icon={TriangleAlert} title="This cannot be explained">
          {error.message}
        </Empty>
      )}
      {!decision && !error && (
        <div className="section">
          <Progress label="Deciding again" />
        </div>
      )}
    </>
  );
}
