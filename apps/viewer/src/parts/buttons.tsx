import type { LucideIcon } from 'lucide-react';
import type { MouseEvent, ReactNode } from 'react';
import { useSession } from '../session/hooks.js';

interface IconButtonProps {
  icon: LucideIcon;
  label: string;
  shortcut?: string;
  className?: string;
  onClick: () => void;
}

export function IconButton({ icon: Icon, label, shortcut, className = '', onClick }: IconButtonProps): ReactNode {
  const title = shortcut ? `${label} (${shortcut})` : label;
  return (
    <button className={`icon-button ${className}`} aria-label={label} title={title} onClick={onClick}>
      <Icon size={16} aria-hidden />
    </button>
  );
}

/** A number that leads to the event that set it. */
export function EventLink({ seq, children }: { seq: number | undefined; children: ReactNode }): ReactNode {
  const session = useSession();
  if (seq === undefined) return children;
  const follow = ({ currentTarget: link }: MouseEvent): void => {
    session.inspect(seq);
    // The event opens over the lower part of the panel, where the link may be.
    requestAnimationFrame(() => link.scrollIntoView({ block: 'nearest' }));
  };
  return (
    <button className="traced" title={`Go to event ${seq}`} onClick={follow}>
      {children}
    </button>
  );
}

export function PassengerLink({ id }: { id: string }): ReactNode {
  const session = useSession();
  return (
    <button
      className="link"
      aria-label={`Passenger ${id}`}
      title={`Passenger ${id}`}
      onClick={() => session.showPassenger(id)}
    >
      {id}
    </button>
  );
}

export function PassengerLinks({ ids }: { ids: readonly string[] }): ReactNode {
  return ids.map((id, index) => [index > 0 && ', ', <PassengerLink key={id} id={id} />]);
}

export function ShuttleLink({ id }: { id: string }): ReactNode {
  const session = useSession();
  return (
    <button className="link" onClick={() => session.showShuttle(id)}>
      Shuttle {id}
    </button>
  );
}
