// A first-fit allocator, which any thread may call.
// The standard one stops at blocks of 1 GiB, which a large factor exceeds.
import { outOfMemory } from "./host";
import { lock, unlock } from "./threads/wait";

const HEADER: usize = 64; // also the alignment: one cache line
const PAGE: f64 = 65536;
const ADDRESS_LIMIT: f64 = 4294967296.0 - PAGE;

@unmanaged
class Block {
  size: usize; // with the header
  next: usize; // among free blocks, in order of address
}

@unmanaged
class Heap {
  /** Zero until the first block is made. */
  top: usize;
  firstFree: usize;
}

const heap = changetype<Heap>(memory.data(64, 64));
/** The memory's size, as the thread that last grew it knows it. */
const PAGES = memory.data(64, 64);

/** An engine tells other threads of a growth in its own time. Call this before using what they have allocated. */
export function noticeGrowth(): void {
  if (memory.size() < atomic.load<i32>(PAGES)) memory.grow(0);
}

function blockAt(address: usize): Block {
  return changetype<Block>(address);
}

function link(previous: usize, next: usize): void {
  if (previous) blockAt(previous).next = next;
  else heap.firstFree = next;
}

/** Memory with any content. Sizes are f64, so that one beyond 4 GiB is refused instead of wrapping. */
export function reserve(bytes: f64): usize {
  if (bytes > ADDRESS_LIMIT - PAGE) outOfMemory(bytes);
  lock();
  noticeGrowth();
  const pointer = takeBlock((usize(bytes) + 2 * HEADER - 1) & ~(HEADER - 1));
  unlock();
  if (!pointer) outOfMemory(bytes);
  return pointer;
}

/** Null if there is no room. */
function takeBlock(size: usize): usize {
  let previous: usize = 0;
  for (let address = heap.firstFree; address; address = blockAt(address).next) {
    const block = blockAt(address);
    if (block.size >= size) {
      if (block.size > size) {
        blockAt(address + size).size = block.size - size;
        blockAt(address + size).next = block.next;
        block.next = address + size;
      }
      link(previous, block.next);
      block.size = size;
      return address + HEADER;
    }
    previous = address;
  }
  const address = max(heap.top, (__heap_base + HEADER - 1) & ~(HEADER - 1));
  const end = f64(address) + f64(size);
  const pages = i32(Math.ceil(end / PAGE)) - memory.size();
  if (end > ADDRESS_LIMIT) return 0;
  // Each growth costs the host a new buffer, so ask for a little more than is needed.
  if (pages > 0 && memory.grow(max(pages, 64)) < 0 && memory.grow(pages) < 0) return 0;
  if (pages > 0) atomic.store<i32>(PAGES, memory.size());
  heap.top = address + size;
  blockAt(address).size = size;
  return address + HEADER;
}

/** Memory filled with zeros. */
export function allocate(bytes: f64): usize {
  const pointer = reserve(bytes);
  memory.fill(pointer, 0, usize(bytes));
  return pointer;
}

export function release(pointer: usize): void {
  if (!pointer) return;
  lock();
  noticeGrowth();
  let address = pointer - HEADER;
  let size = blockAt(address).size;
  let beforePrevious: usize = 0;
  let previous: usize = 0;
  let next = heap.firstFree;
  while (next && next < address) {
    beforePrevious = previous;
    previous = next;
    next = blockAt(next).next;
  }
  if (next === address + size) {
    size += blockAt(next).size;
    next = blockAt(next).next;
  }
  if (previous && previous + blockAt(previous).size === address) {
    size += blockAt(previous).size;
    address = previous;
    previous = beforePrevious;
  }
  if (address + size === heap.top) {
    heap.top = address;
    link(previous, next);
  } else {
    blockAt(address).size = size;
    blockAt(address).next = next;
    link(previous, address);
  }
  unlock();
}

/** Frees all the bytes behind a pointer, which stays valid with no capacity. */
export function truncate(pointer: usize): void {
  if (!capacity(pointer)) return;
  blockAt(pointer).size = capacity(pointer);
  blockAt(pointer - HEADER).size = HEADER;
  release(pointer + HEADER);
}

/** The usable bytes behind a pointer; none behind a null one. */
export function capacity(pointer: usize): usize {
  return pointer ? blockAt(pointer - HEADER).size - HEADER : 0;
}

/** A record with every field zero. */
export function create<T>(): T {
  return changetype<T>(allocate(f64(offsetof<T>())));
}

/** For a global: scratch that each thread has to itself, as it would not have `memory.data`. */
export function perThread<T>(bytes: i32): T {
  return changetype<T>(allocate(bytes));
}
