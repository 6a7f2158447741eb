import { csvLine } from "../../io/csv.js";

const PREFIX = "onefield-series-";
const STORE = "blocks";
/** The characters that gather in memory before they go to the disk. */
const BLOCK_LENGTH = 1 << 20;

/**
 * The text of a live run's series.csv. All but its latest rows are kept on the disk, in a database of its own, so that
 * a page may run for days. Where the browser grants no storage they stay in memory.
 */
export class Archive {
  private latest: string;
  /** In order. Undefined stands for a block that is in the database, under its index. */
  private readonly blocks: (Blob | undefined)[] = [];
  private database?: Promise<IDBDatabase>;

  constructor(columns: string[]) {
    this.latest = csvLine(columns);
  }

  add(rows: number[][]): void {
    this.latest += rows.map(csvLine).join("");
    if (this.latest.length < BLOCK_LENGTH) return;
    const index = this.blocks.push(new Blob([this.latest])) - 1;
    this.latest = "";
    this.store(index).catch(() => {});
  }

  /** Every row so far. */
  async read(): Promise<Blob> {
    const { latest } = this;
    const fetch = async (index: number): Promise<Blob> =>
      outcomeOf((await this.database!).transaction(STORE).objectStore(STORE).get(index));
    return new Blob([...(await Promise.all(this.blocks.map((block, index) => block ?? fetch(index)))), latest]);
  }

  /** Gives the disk's room back. */
  discard(): void {
    this.database
      ?.then((database) => {
        database.close();
        indexedDB.deleteDatabase(database.name);
      })
      .catch(() => {});
  }

  private async store(index: number): Promise<void> {
    const transaction = (await (this.database ??= openDatabase())).transaction(STORE, "readwrite");
    transaction.objectStore(STORE).put(this.blocks[index], index);
    transaction.oncomplete = () => (this.blocks[index] = undefined);
  }
}

/** Removes what closed pages have left. The browser puts this off for a database that another page still has open. */
export async function removeOldArchives(): Promise<void> {
  for (const { name } of await indexedDB.databases()) if (name?.startsWith(PREFIX)) indexedDB.deleteDatabase(name);
}

async function openDatabase(): Promise<IDBDatabase> {
  const request = indexedDB.open(`${PREFIX}${Date.now()}-${Math.random()}`);
  request.onupgradeneeded = () => request.result.createObjectStore(STORE);
  return outcomeOf(request);
}

function outcomeOf<T>(request: IDBRequest<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}
