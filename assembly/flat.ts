import { capacity, release, reserve, truncate } from "./heap";

/** A bare pointer that can be indexed. It knows no length and checks no bounds. */
@unmanaged
export class Flat<T> {
  @inline
  @operator("[]")
  get(i: i32): T {
    return load<T>(this.address(i));
  }

  @inline
  @operator("[]=")
  set(i: i32, value: T): void {
    store<T>(this.address(i), value);
  }

  @inline
  address(i: i32): usize {
    return changetype<usize>(this) + usize(i) * sizeof<T>();
  }

  /** The array that starts at element i. */
  @inline
  from(i: i32): Flat<T> {
    return changetype<Flat<T>>(this.address(i));
  }

  clear(count: i32): void {
    memory.fill(this.address(0), 0, usize(count) * sizeof<T>());
  }

  /** Sets every bit, which makes integers −1. */
  unset(count: i32): void {
    memory.fill(this.address(0), 0xff, usize(count) * sizeof<T>());
  }

  /** This array, or a larger one in its place, with room for `count` elements of any content. May be null. */
  renewed(count: f64): Flat<T> {
    const bytes = count * f64(sizeof<T>());
    if (bytes <= f64(capacity(this.address(0)))) return this;
    // If memory runs out, the owner is left with a pointer that it can renew again.
    truncate(this.address(0));
    const pointer = reserve(1.1 * bytes);
    release(this.address(0));
    return changetype<Flat<T>>(pointer);
  }

  /** As `renewed`, but the content is kept. */
  extended(count: i32): Flat<T> {
    const bytes = f64(count) * f64(sizeof<T>());
    const old = this.address(0);
    if (bytes <= f64(capacity(old))) return this;
    const pointer = reserve(old ? 1.5 * bytes : bytes);
    memory.copy(pointer, old, capacity(old));
    release(old);
    return changetype<Flat<T>>(pointer);
  }
}

export type I32 = Flat<i32>;
export type F64 = Flat<f64>;
/** Plane vectors, one f64x2 each. */
export type Pairs = Flat<v128>;
