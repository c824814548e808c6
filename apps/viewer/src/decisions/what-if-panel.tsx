import type { Settings } from '@shuttles/core';
import { formatTime, walkDefaults } from '@shuttles/core/internal';
import { valueAt } from '@shuttles/replay/internal';
import { GitFork, Save, X } from 'lucide-react';
import { useEffect, useRef, type FormEvent, type ReactNode } from 'react';
import { BehaviorSubject, type Subscription } from 'rxjs';
import { Empty, Progress, Section } from '../parts/layout.js';
import type { HeldFork, WhatIf } from '../queries/decisions.js';
import type { QueryAnswer } from '../queries/protocol.js';
import { useLatest, useSession } from '../session/hooks.js';
import { RunClient } from '../session/run-client.js';
import type { OpenRuns, ViewSession } from '../session/session.js';
import { RunComparison } from './run-comparison.js';

interface SettingField {
  readonly key: string;
  readonly label: string;
  readonly choices?: readonly string[];
  /** The built-in policy that does not use it. */
  readonly notUnder?: string;
}

const FIELDS: readonly SettingField[] = [
  { key: 'fleet.size', label: 'Shuttles' },
  { key: 'policy.name', label: 'Policy', choices: ['paper', 'fair'] },
  { key: 'fleet.idle', label: 'When idle', choices: ['wander', 'park', 'seek', 'rebalance'] },
  { key: 'fleet.sightRadius', label: 'Sight, m', notUnder: 'fair' },
  { key: 'policy.maxAngle', label: 'Largest angle, °', notUnder: 'fair' },
  { key: 'policy.firstPathTolerance', label: 'First path tolerance', notUnder: 'fair' },
  { key: 'policy.hailRadius', label: 'Hail radius, m', notUnder: 'paper' },
  { key: 'policy.waitWeight', label: 'Weight of waiting', notUnder: 'paper' },
  { key: 'policy.maxWalk', label: 'Longest walk, m', notUnder: 'paper' },
  { key: 'policy.maxDetour', label: 'Longest detour, ×' },
  { key: 'fleet.dwell', label: 'Time at a stop, s' },
  { key: 'seed', label: 'Seed' },
];

const settingIn = (settings: Settings, key: string): string =>
  String(valueAt({ ...settings, policy: { ...walkDefaults, ...settings.policy } }, key.split('.')));

/** What has been typed and what has come of it. It outlasts the panel, since one leaves that to look at riders. */
interface Draft {
  readonly typed: Readonly<Record<string, string>>;
  readonly working?: { readonly share: number | undefined; readonly asking: Subscription } | undefined;
  readonly fault?: string | undefined;
  /** `recorded` is what the page showed before. */
  readonly held?: (HeldFork & { readonly recorded: OpenRuns; readonly savedAs?: string }) | undefined;
}

const drafts = new WeakMap<ViewSession, BehaviorSubject<Draft>>();

function draftOf(session: ViewSession): BehaviorSubject<Draft> {
  const draft = drafts.get(session) ?? new BehaviorSubject<Draft>({ typed: {} });
  drafts.set(session, draft);
  return draft;
}

const amend = (session: ViewSession, change: Partial<Draft>): void =>
  draftOf(session).next({ ...draftOf(session).value, ...change });

/** A what-if starts from a recorded run, never from another what-if. */
const parentIn = (session: ViewSession): RunClient =>
  draftOf(session).value.held ? session.runs.value[0] : session.run;

function tryOut(session: ViewSession, whatIf: WhatIf): void {
  const parent = parentIn(session);
  const [from, to] = [parent.header.started.time, parent.extent.value.endTime];
  const fail = (error: Error): void => amend(session, { working: undefined, fault: error.message });

  async function show(fork: HeldFork): Promise<void> {
    const run = await RunClient.open(session.source, fork.id, { name: 'What if', loaded: parent.header });
    const recorded = draftOf(session).value.held?.recorded ?? session.runs.value;
    amend(session, { working: undefined, held: { ...fork, recorded } });
    session.showRuns([parent, run]);
  }

  const asking = session.source.ask({ name: 'whatIf', runs: [parent.id], args: [whatIf] }).subscribe({
    next: (answer) => {
      const { time, fork } = answer as QueryAnswer<'whatIf'>;
      amend(session, { working: { share: Math.min(1, (time - from) / (to - from || 1)), asking } });
      if (fork) show(fork).catch(fail);
    },
    error: fail,
  });
  amend(session, { fault: undefined, working: { share: undefined, asking } });
}

function WhatIfForm(): ReactNode {
  const session = useSession();
  const { typed, working, fault } = useLatest(draftOf(session));
  const { time } = useLatest(session.moment);
  const parent = parentIn(session);
  const { settings } = parent.moments.value.state;
  const valueOf = (key: string): string => typed[key] ?? settingIn(settings, key);
  const fields = FIELDS.filter(({ notUnder }) => notUnder !== valueOf('policy.name'));
  const set = fields
    .map(({ key }) => [key, valueOf(key).trim()] as const)
    .filter(([key, value]) => value !== settingIn(settings, key));
  const idIn = (key: string): string[] => (typed[key] ? [typed[key]] : []);
  const changes = { set, without: idIn('without'), withoutShuttles: idIn('withoutShuttle') };
  const bound = (key: string, value: string): object => ({
    value,
    className: set.some(([changed]) => changed === key) ? 'changed' : undefined,
    onChange: ({ target }: { target: { value: string } }) =>
      amend(session, { typed: { ...typed, [key]: target.value } }),
  });

  function submit(event: FormEvent): void {
    event.preventDefault();
    session.player.pause();
    const wanted = session.player.wanted.value;
    const at = Math.round(session.player.time * 1000) / 1000;
    // The opening moment may hold decisions too, and those are to be taken again.
    const byClock = at > parent.header.started.time ? { at } : { seq: 1 };
    const moment = 'seq' in wanted && session.run === parent ? wanted : byClock;
    tryOut(session, { moment, ...changes });
  }

  return (
    <Section
      title={`What if, from ${formatTime(time, parent.header.started.calendar)}`}
      note="The clock sets the moment"
    >
      <form className="what-if" onSubmit={submit}>
        {fields.map(({ key, label, choices }) => (
          <label key={key} className="field" title={key}>
            {label}
            {choices ? (
              <select aria-label={label} {...bound(key, valueOf(key))}>
                {[...new Set([...choices, settingIn(settings, key)])].map((choice) => (
                  <option key={choice}>{choice}</option>
                ))}
              </select>
            ) : (
              <input inputMode="decimal" required {...bound(key, valueOf(key))} />
            )}
          </label>
        ))}
        <label className="field">
          Without passenger <input placeholder="An id" {...bound('without', typed['without'] ?? '')} />
        </label>
        <label className="field">
          Without shuttle <input placeholder="An id" {...bound('withoutShuttle', typed['withoutShuttle'] ?? '')} />
        </label>
        <footer>
          {working ? (
            <>
              <Progress label="Deciding the rest again" share={working.share} />
              <button
                type="button"
                className="button"
                onClick={() => (working.asking.unsubscribe(), amend(session, { working: undefined }))}
              >
                Stop
              </button>
            </>
          ) : (
            <>
              <button
                key="submit"
                className="button good"
                disabled={Object.values(changes).every((list) => list.length === 0)}
              >
                <GitFork size={14} aria-hidden /> Try it
              </button>
              <span className="muted">Nothing is written.</span>
            </>
          )}
        </footer>
      </form>
      {fault && (
        <p className="differs" role="alert">
          {fault}
        </p>
      )}
    </Section>
  );
}

function Keeping({ held }: { held: NonNullable<Draft['held']> }): ReactNode {
  const session = useSession();
  const save = (): unknown =>
    session.on(session.source.ask({ name: 'saveWhatIf', runs: [held.id], args: [] }), (folder) => {
      if (draftOf(session).value.held === held) amend(session, { held: { ...held, savedAs: String(folder) } });
    });
  const close = (): void => {
    amend(session, { held: undefined });
    session.showRuns(held.recorded);
  };
  return (
    <Section title="Keep it" note={held.savedAs === undefined && 'B is only in memory'}>
      <pre className="command">{held.command}</pre>
      <p className="actions">
        {held.savedAs === undefined ? (
          <button className="button" onClick={save}>
            <Save size={14} aria-hidden /> Save as a run
          </button>
        ) : (
          <span role="status">Saved as {held.savedAs}</span>
        )}
        <button className="button" onClick={close}>
          <X size={14} aria-hidden /> Close the what-if
        </button>
      </p>
    </Section>
  );
}

/** How two open runs differ, and the form that makes a second from the first. */
export function WhatIfPanel(): ReactNode {
  const session = useSession();
  const [first, second] = useLatest(session.runs);
  const { held } = useLatest(draftOf(session));
  const page = useRef<HTMLDivElement>(null);
  useEffect(() => void page.current?.scrollTo(0, 0), [second]);
  const isImport = parentIn(session).header.started.source === 'import';
  const canFork = session.source.served && !isImport;
  if (!canFork && second === undefined) {
    return (
      <Empty icon={GitFork} title="This run cannot be changed here">
        {isImport
          ? 'An import holds no decisions to take again.'
          : 'A what-if needs a finished run that `shuttles view` serves.'}
      </Empty>
    );
  }
  return (
    <div className="page" ref={page}>
      {second && <RunComparison key={second.id} runs={[first, second]} warnings={held?.warnings ?? []} />}
      {canFork && <WhatIfForm />}
      {held && <Keeping held={held} />}
    </div>
  );
}
