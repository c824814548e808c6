import type { ReactNode } from 'react';

export function Logo(): ReactNode {
  return (
    <span className="logo">
      <svg viewBox="0 0 24 24" aria-hidden>
        <rect width="24" height="24" rx="6" fill="#2457d6" />
        <path d="M7 17c7 0 3-10 10-10" fill="none" stroke="#fff" strokeWidth="2" />
        <circle cx="7" cy="17" r="2.5" fill="#fff" />
        <circle cx="17" cy="7" r="2.5" fill="#fff" />
      </svg>
      Shuttles
    </span>
  );
}
