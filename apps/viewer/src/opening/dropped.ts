import { chunksOf, type RunSource } from './sources.js';

const fileOf = (entry: FileSystemEntry): Promise<File> =>
  new Promise((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject));

async function filesIn(folder: FileSystemDirectoryEntry): Promise<File[]> {
  const find = (name: string): Promise<File[]> =>
    new Promise<FileSystemEntry>((resolve, reject) => folder.getFile(name, {}, resolve, reject)).then(
      async (entry) => [await fileOf(entry)],
      () => [],
    );
  return [...(await find('events.jsonl')), ...(await find('network.json'))];
}

/** A browser may have saved the files as "events (1).jsonl" and "network (1).json". */
function sourceOfFiles(files: readonly File[], name = 'Opened run'): RunSource {
  const log = files.find((file) => /^events.*\.jsonl$/i.test(file.name));
  const map = files.find((file) => /^network.*\.json$/i.test(file.name));
  if (log === undefined || map === undefined) {
    const missing = [log ? [] : 'events.jsonl', map ? [] : 'network.json'].flat().join(' and ');
    throw new Error(
      `This is not a whole run: it lacks ${missing}.\nDrop a run's folder, or both of those files together.`,
    );
  }
  return {
    name,
    follow: false,
    logBytes: log.size,
    read: (file) => chunksOf((file === 'events.jsonl' ? log : map).stream()),
  };
}

/** Call it within the drop event: the browser empties the transfer afterwards. */
export async function sourceOfDrop(transfer: DataTransfer): Promise<RunSource> {
  const folder = [...transfer.items].map((item) => item.webkitGetAsEntry()).find((entry) => entry?.isDirectory);
  if (!folder) return sourceOfFiles([...transfer.files]);
  return sourceOfFiles(await filesIn(folder as FileSystemDirectoryEntry), folder.name);
}

/** A chosen folder comes as all the files below it. Only its own count, or two runs could be mixed. */
export function sourceOfFolder(files: readonly File[]): RunSource {
  const own = files.filter((file) => file.webkitRelativePath.split('/').length === 2);
  return sourceOfFiles(own, own[0]?.webkitRelativePath.split('/')[0]);
}
