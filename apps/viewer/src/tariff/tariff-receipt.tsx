import { isFlagged, tariffReceiptSections } from '@shuttles/replay/internal';
import { Fragment, type ReactNode } from 'react';
import { EventLink } from '../parts/buttons.js';
import { Section } from '../parts/layout.js';
import { useAnswer, useLatest, useRun, useSession } from '../session/hooks.js';
import { openTariff } from './open-tariff.js';

const eventLinks = (events: string): ReactNode =>
  events.match(/\d+/g)?.map((seq) => [
    ' ',
    <EventLink key={seq} seq={Number(seq)}>
      #{seq}
    </EventLink>,
  ]);

/** A passenger's ride under the open tariff, line by line; nothing where no tariff is open, or it does not fit. */
export function TariffReceiptTable({ passenger }: { passenger: string }): ReactNode {
  const session = useSession();
  const currency = useRun().header.started.settings.tariff;
  const latest = useLatest(openTariff);
  const open = latest && 'tariff' in latest ? latest : undefined;
  const { value: receipt } = useAnswer('tariffReceipt', open && [open.text, passenger]);
  if (open === undefined || receipt === undefined) return null;
  const [lines, verdict] = tariffReceiptSections(receipt, open.tariff, currency);
  const back = (
    <button className="link" onClick={() => session.choose({ tab: 'tariff' })}>
      {open.tariff.name}
    </button>
  );
  return (
    <Section title="Under the tariff" note={back}>
      <table className="receipt worded">
        {lines.rows.length > 0 && (
          <thead>
            <tr>
              <th>Line</th>
              <th>Effect</th>
              <th>Total</th>
            </tr>
          </thead>
        )}
        <tbody>
          {lines.rows.map(([name, quantity, rate, effect, total, events = ''], at) => (
            <Fragment key={at}>
              <tr className={effect ? '' : 'muted'}>
                <th scope="row">{name}</th>
                <td>{effect}</td>
                <td>{total}</td>
              </tr>
              <tr className="detail muted">
                <td colSpan={3}>
                  {quantity && `${quantity} at `}
                  {rate}
                  {eventLinks(events)}
                </td>
              </tr>
            </Fragment>
          ))}
        </tbody>
        <tfoot>
          {verdict.rows.map(([label, value, remark], at) => (
            <tr key={label} className={at === verdict.rows.length - 1 ? 'total' : ''}>
              <th scope="row">
                {label}
                {remark && <small className="muted">{remark}</small>}
              </th>
              <td colSpan={2}>{remark && isFlagged(receipt) ? <span className="flagged">{value}</span> : value}</td>
            </tr>
          ))}
        </tfoot>
      </table>
      <p className="hint">{[...(lines.notes ?? []), ...(verdict.notes ?? [])].join(' ')}</p>
    </Section>
  );
}
