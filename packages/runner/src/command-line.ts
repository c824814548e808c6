/** zsh takes a word that starts with "=" for a program's name. */
const shellWord = (word: string): string =>
  /^[\w./:@+-][\w./:@+=-]*$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;

/** A `shuttles` command that a POSIX shell reads as exactly these words. */
export const commandLine = (words: readonly string[]): string => ['shuttles', ...words.map(shellWord)].join(' ');
