import { chunksOf, type RunFiles } from './run-source.js';

/** Only the progress bar rests on it. */
const USUAL_COMPRESSION = 5;

interface DroppedItem extends DataTransferItem {
  getAsFileSystemHandle?(): Promise<FileSystemHandle | null>;
}

async function fileByEntry(folder: FileSystemDirectoryEntry, name: string): Promise<File> {
  const entry = await new Promise<FileSystemEntry>((resolve, reject) => folder.getFile(name, {}, resolve, reject));
  return new Promise((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject));
}

/** Chromium refuses a folder's entries to a page opened from a file, and only Chromium has handles. */
async function filesIn(item: DroppedItem): Promise<File[]> {
  const entry = item.webkitGetAsEntry() as FileSystemDirectoryEntry;
  const handle = (await item.getAsFileSystemHandle?.()) as FileSystemDirectoryHandle | null | undefined;
  const find = async (name: string): Promise<File> =>
    handle ? (await handle.getFileHandle(name)).getFile() : fileByEntry(entry, name);
  const found = await Promise.allSettled(
    ['events.jsonl', 'network.json'].flatMap((name) => [name, `${name}.gz`]).map(find),
  );
  return found.flatMap((file) => (file.status === 'fulfilled' ? file.value : []));
}

const isGzipped = ({ name }: File): boolean => /\.gz$/i.test(name);

const bytesOf = (file: File): ReadableStream<Uint8Array> =>
  isGzipped(file) ? file.stream().pipeThrough(new DecompressionStream('gzip')) : file.stream();

/** A browser may have saved the files as "events (1).jsonl" and "network (1).json". */
function runAmong(files: readonly File[], name = 'Opened run'): RunFiles {
  const log = files.find((file) => /^events.*\.jsonl(\.gz)?$/i.test(file.name));
  const map = files.find((file) => /^network.*\.json(\.gz)?$/i.test(file.name));
  if (log === undefined || map === undefined) {
    const missing = [log ? [] : 'events.jsonl', map ? [] : 'network.json'].flat().join(' and ');
    throw new Error(
      `This is not a whole run: it lacks ${missing}.\nDrop a run's folder, or both of those files together.`,
    );
  }
  return {
    name,
    logBytes: isGzipped(log) ? log.size * USUAL_COMPRESSION : log.size,
    read: (file) => chunksOf(bytesOf(file === 'events.jsonl' ? log : map)),
  };
}

/** Call it within the drop event: the browser empties the transfer afterwards. */
export async function droppedRun(transfer: DataTransfer): Promise<RunFiles> {
  for (const item of transfer.items) {
    const entry = item.webkitGetAsEntry();
    if (entry?.isDirectory) return runAmong(await filesIn(item), entry.name);
  }
  return runAmong([...transfer.files]);
}

/** A chosen folder comes as all the files below it. Only its own count, or two runs could be mixed. */
export function runInFolder(files: readonly File[]): RunFiles {
  const own = files.filter((file) => file.webkitRelativePath.split('/').length === 2);
  return runAmong(own, own[0]?.webkitRelativePath.split('/')[0]);
}
