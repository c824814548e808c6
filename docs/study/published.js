import { existsSync, readFileSync } from 'node:fs';

function rowsIn(file) {
  const lines = readFileSync(file, 'utf8').trim().split(/\r?\n/);
  const [header, ...rows] = lines.map((line) => line.split(','));
  return rows.map((row) => Object.fromEntries(header.map((name, column) => [name, Number(row[column])])));
}

/** Adds each row's published figures. One configuration was published twice, so a match is used up. */
export function withPublished(rows, file) {
  if (!existsSync(file)) {
    console.error(`warning: there is no ${file}, so only our own figures are shown.`);
    return rows;
  }
  const unused = new Set(rowsIn(file));
  return rows.map((row) => {
    const published = [...unused].find((run) =>
      ['people', 'shuttles', 'workplaces'].every((column) => run[column] === row[column]),
    );
    unused.delete(published);
    return { ...row, published };
  });
}
