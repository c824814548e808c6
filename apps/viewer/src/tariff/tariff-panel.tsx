import type { Tariff } from '@shuttles/core';
import type { TariffEntry, TariffLedger } from '@shuttles/replay';
import { flaggedSection, revenueSection, verdictGroupSection, verdictSection } from '@shuttles/replay/internal';
import { FileUp, Scale, TriangleAlert } from 'lucide-react';
import { useMemo, useRef, useState, type ReactNode } from 'react';
import { Empty, Progress, Section, WordedTable } from '../parts/layout.js';
import { count } from '../parts/wording.js';
import type { ChargePoint } from '../queries/tariff-audit.js';
import { useAnswer, useLastAnswer, useLatest, useRun, useSession } from '../session/hooks.js';
import { ChargePlot } from './charge-plot.js';
import { openTariff, showTariffFile } from './open-tariff.js';

const ROWS_AT_FIRST = 10;
const MOST_GROUPS = 300;

function ChooseTariff({ label }: { label: string }): ReactNode {
  const picker = useRef<HTMLInputElement>(null);
  const picked = (input: HTMLInputElement): void => {
    const [file] = input.files ?? [];
    if (file) void showTariffFile(file).finally(() => (input.value = ''));
  };
  return (
    <>
      <button className="button" onClick={() => picker.current?.click()}>
        <FileUp size={14} aria-hidden /> {label}
      </button>
      <input ref={picker} type="file" aria-label="Tariff file" hidden onChange={(event) => picked(event.target)} />
    </>
  );
}

function DoubtfulFares({ ledger, currency }: { ledger: TariffLedger; currency: Tariff }): ReactNode {
  const session = useSession();
  const [most, setMost] = useState(ROWS_AT_FIRST);
  const section = flaggedSection({ ...ledger, flagged: ledger.flagged.slice(0, most) }, currency, undefined);
  return (
    <Section title="Doubtful fares" note="The worst first">
      <WordedTable section={section} columns={[0, 4, 5, 6]} onChoose={(id) => session.visitPassenger(id)} />
      {most < ledger.flagged.length && (
        <p className="hint">
          <button className="link" onClick={() => setMost(5 * most)}>
            Show more
          </button>
        </p>
      )}
    </Section>
  );
}

const pointOf = ({ passenger, chargeMicros, differenceMicros }: TariffEntry): ChargePoint => ({
  passenger,
  chargeMicros: chargeMicros ?? 0,
  priceMicros: (chargeMicros ?? 0) - (differenceMicros ?? 0),
});

function Audit({ text }: { text: string }): ReactNode {
  const run = useRun();
  const { length, following } = useLatest(run.extent);
  const [by, setBy] = useState('');
  const { value, error } = useAnswer('tariffAudit', [text, by || null, following ? 0 : length]);
  const { ledger, agreeing } = useLastAnswer(value?.ledger && value) ?? {};
  const series = useMemo(() => {
    const flagged = (verdict: string): ChargePoint[] =>
      ledger?.flagged.filter((entry) => entry.verdict === verdict).map(pointOf) ?? [];
    return [
      { label: 'Agrees', tone: 'plain', points: agreeing ?? [] },
      { label: 'Undercharged', tone: 'cool', points: flagged('undercharged') },
      { label: 'Overcharged', tone: 'warm', points: flagged('overcharged') },
    ];
  }, [ledger, agreeing]);
  if (error)
    return (
      <Empty icon={TriangleAlert} title="This tariff does not fit the run">
        {error.message}
      </Empty>
    );
  if (ledger === undefined)
    return (
      <div className="section">
        <Progress label="Pricing every ride" share={value?.progress} />
      </div>
    );

  const { record, settings } = run.header.started;
  const currency = settings.tariff;
  const doubtful = ledger.verdicts.overcharged + ledger.verdicts.undercharged;
  const groups = verdictGroupSection({ ...ledger, groups: ledger.groups.slice(0, MOST_GROUPS) }, by, currency);
  const cut = (shown: number, all: number): string | undefined =>
    shown < all ? `The first ${count(shown)} of ${count(all)}` : undefined;
  return (
    <>
      <Section title="Verdicts" note={`In ${currency.currency}`}>
        <WordedTable section={verdictSection(ledger, currency)} />
      </Section>
      {doubtful + ledger.verdicts.ok > 0 && (
        <Section title="Charge against tariff" note={cut(ledger.flagged.length, doubtful)}>
          <ChargePlot series={series} currency={currency} />
        </Section>
      )}
      {doubtful > 0 && <DoubtfulFares ledger={ledger} currency={currency} />}
      <Section title="Where they gather" note={cut(groups.rows.length, ledger.groups.length)}>
        <select aria-label="Group by" value={by} onChange={(event) => setBy(event.target.value)}>
          <option value="">Group by…</option>
          {[...new Set(['hour', 'day', 'vehicle', 'zone', ...(record?.columns ?? [])])].map((name) => (
            <option key={name}>{name}</option>
          ))}
        </select>
        {by &&
          (value?.ledger ? (
            <WordedTable section={groups} columns={[0, 2, 3, 5, 7]} />
          ) : (
            <Progress label="Adding up" share={value?.progress} />
          ))}
      </Section>
      {ledger.priced > 0 && (
        <Section title="Revenue by line" note="From the rides that have a price">
          <WordedTable section={revenueSection(ledger, currency)} />
        </Section>
      )}
    </>
  );
}

export function TariffPanel(): ReactNode {
  const open = useLatest(openTariff);
  if (open === undefined || 'fault' in open) {
    return (
      <div className="page no-tariff">
        <Empty
          icon={open ? TriangleAlert : Scale}
          title={open ? 'This tariff cannot be read' : 'Check every charge against a price list'}
        >
          {open?.fault ?? 'Drop a tariff file on this page. The command "shuttles tariff" has examples to start from.'}
        </Empty>
        <ChooseTariff label="Choose a tariff" />
      </div>
    );
  }
  return (
    <>
      <header className="detail-head tariff-head">
        <h2 title={open.tariff.name}>{open.tariff.name}</h2>
        <ChooseTariff label="Change" />
      </header>
      <div className="page">
        <Audit key={open.text} text={open.text} />
      </div>
    </>
  );
}
