/** Shuttles and legs are coloured by how many ride. Each band has a colour and an ink in styles/tokens.css. */
export const loadBands = [
  { least: 0, label: 'Empty' },
  { least: 1, label: '1' },
  { least: 2, label: '2–3' },
  { least: 4, label: '4–6' },
  { least: 7, label: '7+' },
] as const;

export const bandOf = (load: number): number => loadBands.findLastIndex(({ least }) => load >= least);

const names = ['land', 'zone', 'street', 'avenue', 'surface', 'ink', 'muted', 'accent', 'waiting'] as const;

export interface Palette extends Readonly<Record<(typeof names)[number], string>> {
  readonly font: string;
  load(load: number): { fill: string; ink: string };
}

/** A canvas cannot use CSS variables, so they are read once for each theme. */
export function readPalette(): Palette {
  const style = getComputedStyle(document.body);
  const read = (name: string): string => style.getPropertyValue(`--${name}`);
  const bands = loadBands.map((_, band) => ({ fill: read(`load-${band}`), ink: read(`on-load-${band}`) }));
  const colours = Object.fromEntries(names.map((name) => [name, read(name)])) as Record<(typeof names)[number], string>;
  return { ...colours, font: style.fontFamily, load: (load) => bands[bandOf(load)] ?? { fill: '', ink: '' } };
}
