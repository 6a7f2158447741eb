/** Arithmetic on a vector of T, which is f32 or f64. */
export class Lanes {
  /** c − a b */
  @inline
  static subtractProduct<T>(c: v128, a: v128, b: v128): v128 {
    return ASC_FEATURE_RELAXED_SIMD ? v128.relaxed_nmadd<T>(a, b, c) : v128.sub<T>(c, v128.mul<T>(a, b));
  }

  /** Numbers `index` and `index + 1` from an address, in double precision. */
  @inline
  static widen<T>(address: usize, index: usize): v128 {
    return sizeof<T>() === 8
      ? v128.load(address + 8 * index)
      : f64x2.promote_low_f32x4(v128.load64_zero(address + 4 * index));
  }
}
