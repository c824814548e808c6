import { BehaviorSubject } from 'rxjs';

type Theme = 'light' | 'dark';

const KEY = 'shuttles-theme';
const systemIsDark = matchMedia('(prefers-color-scheme: dark)');

/** A page opened from a file or a mail may have no storage. */
function withStorage<Result>(use: (storage: Storage) => Result): Result | undefined {
  try {
    return use(localStorage);
  } catch {
    return undefined;
  }
}

function wantedTheme(): Theme {
  const chosen = withStorage((storage) => storage.getItem(KEY));
  return chosen === 'light' || chosen === 'dark' ? chosen : systemIsDark.matches ? 'dark' : 'light';
}

export const theme = new BehaviorSubject<Theme>(wantedTheme());
theme.subscribe((name) => (document.documentElement.dataset['theme'] = name));
systemIsDark.addEventListener('change', () => theme.next(wantedTheme()));

export function switchTheme(): void {
  const other = theme.value === 'dark' ? 'light' : 'dark';
  withStorage((storage) => storage.setItem(KEY, other));
  theme.next(other);
}
