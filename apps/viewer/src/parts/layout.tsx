import type { ReceiptSection } from '@shuttles/replay/internal';
import { ArrowLeft, List, Search, TriangleAlert, X, type LucideIcon } from 'lucide-react';
import { Component, type ReactNode } from 'react';
import { IconButton } from './buttons.js';

export function Section({
  title,
  note,
  children,
}: {
  title: string;
  note?: ReactNode;
  children: ReactNode;
}): ReactNode {
  return (
    <section className="section" aria-label={title}>
      <header>
        <h3>{title}</h3>
        {note && <span className="muted">{note}</span>}
      </header>
      {children}
    </section>
  );
}

export function Empty({
  icon: Icon,
  title,
  children,
}: {
  icon: LucideIcon;
  title: string;
  children?: ReactNode;
}): ReactNode {
  return (
    <div className="empty">
      <Icon size={22} aria-hidden />
      <strong>{title}</strong>
      {children && <p>{children}</p>}
    </div>
  );
}

export function Progress({ label, share }: { label: string; share?: number | undefined }): ReactNode {
  return (
    <label className="progress">
      <span>{label}</span>
      <span className="muted">{share !== undefined && `${Math.floor(share * 100)}%`}</span>
      <progress value={share} />
    </label>
  );
}

export function Figure({ label, note, children }: { label: string; note?: ReactNode; children: ReactNode }): ReactNode {
  return (
    <div className="figure">
      <dt>{label}</dt>
      <dd>{children}</dd>
      {note && <dd className="note">{note}</dd>}
    </div>
  );
}

interface WordedTableProps {
  section: ReceiptSection;
  /** The section's columns that there is room for; by default, all. */
  columns?: readonly number[];
  /** Makes the first cell of each row a link. */
  onChoose?: (first: string) => void;
}

/** A table in the words that the terminal prints. */
export function WordedTable({
  section: { alignment, header = [], rows, notes = [] },
  columns,
  onChoose,
}: WordedTableProps): ReactNode {
  const shown = (cells: readonly string[]): readonly string[] => columns?.map((at) => cells[at] ?? '') ?? cells;
  return (
    <>
      <table className="receipt worded">
        {header.length > 0 && (
          <thead>
            <tr>
              {shown(header).map((cell, at) => (
                <th key={at}>{cell}</th>
              ))}
            </tr>
          </thead>
        )}
        <tbody>
          {rows.map(shown).map(([first = '', ...cells], row) => (
            <tr key={row}>
              <th scope="row">
                {onChoose ? (
                  <button className="link" aria-label={`Passenger ${first}`} onClick={() => onChoose(first)}>
                    {first}
                  </button>
                ) : (
                  first
                )}
              </th>
              {cells.map((cell, at) => (
                <td key={at} className={shown([...alignment])[at + 1] === 'l' ? 'text' : ''}>
                  {cell}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
      {notes.length > 0 && <p className="hint">{notes.join(' ')}</p>}
    </>
  );
}

interface SearchFieldProps {
  label: string;
  value: string | undefined;
  onChange: (text: string) => void;
}

export function SearchField({ label, value = '', onChange }: SearchFieldProps): ReactNode {
  return (
    <div className="search">
      <Search size={14} aria-hidden />
      <input
        type="search"
        aria-label={label}
        placeholder={label}
        value={value}
        onChange={(event) => onChange(event.target.value)}
      />
    </div>
  );
}

interface DetailHeadProps {
  title: string;
  back: string;
  onBack: () => void;
  onEvents: () => void;
  children?: ReactNode;
}

/** The head of one passenger's or one shuttle's page. */
export function DetailHead({ title, back, onBack, onEvents, children }: DetailHeadProps): ReactNode {
  return (
    <header className="detail-head">
      <IconButton icon={ArrowLeft} label={back} shortcut="Esc" onClick={onBack} />
      <h2 title={title}>{title}</h2>
      {children}
      <IconButton icon={List} label="Show events" className="last" onClick={onEvents} />
    </header>
  );
}

/** A damaged log can make one part fail. That part then says why, and the rest stays. */
export class Boundary extends Component<{ children: ReactNode }, { error?: Error }> {
  override state: { error?: Error } = {};

  static getDerivedStateFromError(error: Error): { error: Error } {
    return { error };
  }

  override render(): ReactNode {
    const { error } = this.state;
    if (error === undefined) return this.props.children;
    return (
      <Empty icon={TriangleAlert} title="This cannot be shown">
        {error.message}
      </Empty>
    );
  }
}

export function Notice({ text, onClose }: { text: string; onClose: () => void }): ReactNode {
  return (
    <div className="notice" role="alert">
      <TriangleAlert size={16} aria-hidden />
      <p>{text}</p>
      <IconButton icon={X} label="Dismiss" onClick={onClose} />
    </div>
  );
}
