import { TriangleAlert, X } from 'lucide-react';
import type { ReactNode } from 'react';
import { IconButton } from '../parts/buttons.js';

export function Notice({ text, onClose }: { text: string; onClose: () => void }): ReactNode {
  return (
    <div className="notice" role="alert">
      <TriangleAlert size={16} aria-hidden />
      <p>{text}</p>
      <IconButton icon={X} label="Dismiss" onClick={onClose} />
    </div>
  );
}
